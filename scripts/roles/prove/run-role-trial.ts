// The same roles on the other route: each is planned as `run_role` plans it, and gets one scripted turn in the mirror.
import { askCodex } from '../../codex/app-server/ask.ts';
import { AppServer } from '../../codex/app-server/server.ts';
import { Thread } from '../../codex/app-server/thread.ts';
import { requireBinary } from '../../codex/binary/installation.ts';
import { READ_ALL } from '../../codex/file-rules.ts';
import { loadConfig, type LoadedConfig } from '../../codex/loader/load-config.ts';
import { parseOverrides } from '../../codex/loader/overrides.ts';
import type { Mirror } from '../../codex/probe/mirror.ts';
import type { ModelRequest } from '../../codex/probe/model-request.ts';
import { startScriptedModel } from '../../codex/probe/scripted-model.ts';
import { Draft } from '../../files/change/draft.ts';
import { mergeTables } from '../../files/toml/parse.ts';
import { Refusal } from '../../findings/findings.ts';
import { planToolCall } from '../../mcp/plan.ts';

export interface RouteTrial {
  /** Its first request; missing where it did not run. */
  request?: ModelRequest;
  refusal?: string;
}

export interface MirrorRun {
  mirror: Mirror;
  /** Lines for `-c` that keep the trial quiet. */
  settings: string[];
  signal: AbortSignal;
}

export async function tryRunRole(
  names: readonly string[],
  real: LoadedConfig,
  { mirror, settings, signal }: MirrorRun,
): Promise<RouteTrial[]> {
  const requests = new Map<string, ModelRequest>();
  const model = await startScriptedModel((request) => {
    requests.set(request.threadId, request);
    return 'done';
  });
  const place = { ...real.place, codexHome: mirror.codexHome, cwd: mirror.cwd };
  const lines = [...model.settings, ...settings];
  const overrides = parseOverrides(lines);
  // A version manager's shim picks its Codex by the working folder.
  const server = new AppServer(
    requireBinary(real.codex),
    { ...place, cwd: real.place.cwd },
    { settings: lines, env: mirror.env },
  );
  const tryOne = async (role: string, loaded: LoadedConfig): Promise<RouteTrial> => {
    const plan = await planToolCall(
      { role, caller: { cwd: place.cwd, files: [READ_ALL] }, flags: { overrides } },
      loaded,
      server,
    );
    // A thread's table replaces the command line's table of that name.
    const config = mergeTables(overrides, plan.settings.config);
    const thread = await Thread.start(
      server,
      { ...plan.settings, config, ephemeral: true, scratchCwd: place.cwd },
      { onActivity() {} },
    );
    const { error: refusal } = await thread.runTurn('Reply "done".');
    return { request: requests.get(thread.id), refusal };
  };
  const refused = (thrown: unknown): RouteTrial => {
    if (!(thrown instanceof Refusal)) throw thrown;
    return { refusal: mirror.unmap(thrown.findings[0]?.message ?? '') };
  };
  const stop = (): void => void server.close();
  signal.addEventListener('abort', stop);
  try {
    const report = { ...(await askCodex(server, place, { withSkills: true })), roleWarnings: undefined };
    const loaded = loadConfig(place, real.codex, new Draft(), { report, knownFatal: [] });
    return await Promise.all(names.map((name) => tryOne(name, loaded).catch(refused)));
  } catch (thrown) {
    return names.map(() => refused(thrown));
  } finally {
    signal.removeEventListener('abort', stop);
    await server.close();
    await model.close();
  }
}
