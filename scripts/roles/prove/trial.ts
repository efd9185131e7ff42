// One run of the user's own Codex, in a mirror of their set-up, in which a scripted parent spawns the roles.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseCatalogue } from '../../codex/binary/catalogue.ts';
import { requireBinary, type Codex } from '../../codex/binary/installation.ts';
import { OFFLINE_SETTINGS, overrideArgs, runCodex } from '../../codex/binary/process.ts';
import { versionHas } from '../../codex/binary/versions.ts';
import { configFaults } from '../../codex/loader/config-faults.ts';
import type { LoadedConfig } from '../../codex/loader/load-config.ts';
import { forcesNewerTools, spawnArguments } from '../../codex/loader/subagent-tools.ts';
import { Mirror } from '../../codex/probe/mirror.ts';
import { quietSystemSettings } from '../../codex/probe/system-config.ts';
import { watchSpawns, type SpawnReport } from '../../codex/probe/watch-spawns.ts';
import { formatAssignment, formatDocument } from '../../files/toml/format.ts';
import { valueAt, type Table } from '../../files/toml/parse.ts';
import { refuse } from '../../findings/findings.ts';
import { tryRunRole, type RouteTrial } from './run-role-trial.ts';

export interface ProveOptions {
  /** With the catalogue that is in its binary. */
  installed: Codex;
  signal: AbortSignal;
  onProgress(done: number, total: number): void;
}

export interface Trial extends SpawnReport {
  /** Empty where the route was not tried. */
  throughRunRole: RouteTrial[];
}

/** Each takes a sandboxed thread of its own, and about a third of a second. */
export const MAX_ROLES_THROUGH_RUN_ROLE = 12;
const CATALOGUE_TIMEOUT_MS = 20_000;
export const CONTROL_ROLE = 'rolecast-control';

const TRIAL_SETTINGS = [
  // A snapshot would run the user's shell profile.
  'features.shell_snapshot=false',
  // Without this the newer models are offered web search by OpenAI's own provider only.
  'model_providers.scripted.supports_standalone_web_search=true',
  // The system's keyring lies outside any mirror.
  'cli_auth_credentials_store="file"',
  'mcp_oauth_credentials_store="file"',
];

function spawnSettings({ config, codex, tools }: LoadedConfig, spawns: number): string[] {
  // An override would hide a fault in the user's own [agents].
  const isValid = tools.childSlots > 0 && configFaults({ agents: config.agents ?? {} }, codex).length === 0;
  const ownLimit = ['features', 'multi_agent_v2', 'max_concurrent_threads_per_session'];
  const needsOwnLimit = tools.set === 'newer' && versionHas('newerToolsIgnoreMaxThreads', codex);
  const keepsForced = needsOwnLimit && forcesNewerTools(config) ? ['features.multi_agent_v2.enabled=true'] : [];
  return [
    ...(isValid && !needsOwnLimit ? [`agents.max_threads=${spawns + 1}`] : []),
    ...(needsOwnLimit || valueAt(config, ownLimit) !== undefined
      ? [`${ownLimit.join('.')}=${spawns + 2}`, ...keepsForced]
      : []),
    // As Codex starts in a trusted project; `exec` alone would be read-only.
    ...((config.sandbox_mode ?? config.default_permissions) ? [] : ['sandbox_mode="workspace-write"']),
  ];
}

/** The trial has no login, so it is handed the models that the user's provider serves. */
async function catalogueSettings(
  { codex, config, place }: LoadedConfig,
  installed: Codex,
  scratch: string,
): Promise<string[]> {
  const summary = ({ models }: Codex): string =>
    models
      .map(({ slug, efforts, newerTools }) => [slug, efforts, newerTools].join())
      .sort()
      .join();
  if (config.model_catalog_json !== undefined || summary(codex) === summary(installed)) return [];
  const args = [...overrideArgs(OFFLINE_SETTINGS), 'debug', 'models'];
  const { stdout } = await runCodex(requireBinary(codex), args, {
    env: process.env,
    cwd: place.cwd,
    timeoutMs: CATALOGUE_TIMEOUT_MS,
  });
  if (!parseCatalogue(stdout)) return [];
  writeFileSync(join(scratch, 'models.json'), stdout);
  return [formatAssignment(['model_catalog_json'], join(scratch, 'models.json'))];
}

export async function runTrial(
  names: string[],
  control: Table | undefined,
  loaded: LoadedConfig,
  options: ProveOptions,
): Promise<Trial> {
  const binary = requireBinary(loaded.codex);
  const { cwd, profile } = loaded.place;
  const scratch = mkdtempSync(join(tmpdir(), 'rolecast-prove-'));
  try {
    const declaration = { description: 'Shows which keys apply', config_file: join(scratch, 'control.toml') };
    writeFileSync(declaration.config_file, formatDocument(control ?? {}));
    const mirror = new Mirror(
      join(scratch, 'mirror'),
      loaded,
      control ? { agents: { [CONTROL_ROLE]: declaration } } : {},
    );
    const all = control ? [...names, CONTROL_ROLE] : names;
    const quiet = [
      ...quietSystemSettings(loaded, scratch),
      ...(await catalogueSettings(loaded, options.installed, scratch)),
      ...TRIAL_SETTINGS,
    ];
    const report = await watchSpawns(binary, {
      env: mirror.env,
      // A version manager's shim picks its Codex by the working folder.
      cwd,
      args: ['--cd', mirror.cwd, ...(profile === undefined ? [] : ['--profile', profile])],
      settings: [...quiet, ...spawnSettings(loaded, all.length)],
      signal: options.signal,
      onProgress: (done) => options.onProgress(Math.min(done, names.length), names.length),
      calls(parameters) {
        const tools = { offersAgentType: true, set: parameters.includes('task_name') ? 'newer' : 'older' } as const;
        const call = (role: string, index: number): Record<string, string> =>
          spawnArguments(tools, { role, message: 'Reply "done".', taskName: `proof_${index}` });
        return parameters.includes('agent_type') ? all.map(call) : [];
      },
    });
    const triesBoth =
      report.parent && versionHas('confinedThreads', loaded.codex) && names.length <= MAX_ROLES_THROUGH_RUN_ROLE;
    const throughRunRole =
      triesBoth && !options.signal.aborted
        ? await tryRunRole(names, loaded, { mirror, settings: quiet, signal: options.signal })
        : [];
    if (options.signal.aborted) refuse('cancelled', 'Cancelled. Nothing was written.');
    const spawns = report.spawns.map(({ child, answer }) => ({ child, answer: answer && mirror.unmap(answer) }));
    return { ...report, spawns, throughRunRole, stderr: mirror.unmap(report.stderr) };
  } finally {
    rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  }
}
