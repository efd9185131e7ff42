import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { runCodex } from '../../scripts/codex/binary/process.ts';
import { NEWEST_MEASURED } from '../../scripts/codex/binary/versions.ts';
import { usageLines } from '../../scripts/cli/usage/format.ts';
import { reportUsage } from '../../scripts/usage/report.ts';
import { startChargingModel } from '../support/charging-model.ts';
import { codexRelease } from '../support/releases.ts';
import { slowTierOnly } from '../support/tier.ts';
import { CONFIG, makeWorld } from '../support/world.ts';

/** The report and its text, made in this process. */
export function usageIn(world, request = {}, columns = 80) {
  const whole = { place: world.place, scope: { kind: 'latest' }, onRead() {}, ...request };
  const report = reportUsage(whole);
  const agents = report.conversations.flat();
  return {
    ...report,
    agents,
    ids: agents.map(({ id }) => id),
    bills: Object.fromEntries(agents.map(({ id, tokens }) => [id, tokens])),
    lines: usageLines(report, whole, columns),
  };
}

export const named = (prefix) => ({ scope: { kind: 'named', prefix } });
export const period = (since = 0, onlyHere = false) => ({
  scope: { kind: 'period', onlyHere },
  since: new Date(since).getTime(),
});

export function logsIn(world, folder = 'sessions') {
  const root = join(world.place.codexHome, folder);
  mkdirSync(root, { recursive: true });
  return readdirSync(root, { recursive: true })
    .filter((name) => /\.jsonl(\.zst)?$/.test(name))
    .map((name) => join(root, name));
}

/** A world whose real Codex talks to the charging model. `config` goes below the model's settings. */
export async function chargedWorld(version, script, { files = {}, config = '', provider = undefined } = {}) {
  slowTierOnly(version !== NEWEST_MEASURED);
  const world = makeWorld(files, codexRelease(version));
  const model = await startChargingModel(script, provider);
  onTestFinished(model.close);
  const settings = [...model.settings, 'sandbox_mode = "workspace-write"', 'features.shell_snapshot = false', config];
  world.write({ [CONFIG]: settings.join('\n') });
  const { binary } = world;
  const codex = (...args) => runCodex(binary, args, { env: world.env, cwd: world.place.cwd, timeoutMs: 90_000 });
  /** Gives the id of the thread. */
  const exec = async (...args) => {
    const { stdout, stderr } = await codex('exec', '--json', '--skip-git-repo-check', ...args);
    const [, id] = /"thread_id":"([^"]+)"/.exec(stdout) ?? [];
    if (!id) throw new Error(`Codex started no thread: ${stderr}`);
    return id;
  };
  return { world, bills: model.bills, binary, codex, exec };
}
