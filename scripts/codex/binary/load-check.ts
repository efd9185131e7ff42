// Asks the binary whether it can load the whole configuration. `features list` starts no thread, server or hook.
import { existsSync } from 'node:fs';
import { error, type Finding } from '../../findings/findings.ts';
import { hideQuotedValues } from '../../findings/secrets.ts';
import { configFileIn, type Place } from '../paths.ts';
import type { Binary } from './locate.ts';
import { OFFLINE_SETTINGS, overrideArgs, runCodex } from './process.ts';

const TIMEOUT_MS = 10_000;

/** Codex's own words for why it stopped, on one line and with no value of the config in them. */
export function startUpError(stderr: string): string {
  const report = stderr.slice(Math.max(0, stderr.search(/^Error/m))).replace(/\nStack backtrace:[^]*/, '');
  return hideQuotedValues(report)
    .replace(/^Error: (failed to load .*configuration\s+Caused by:)?/, '')
    .replace(/\s+/g, ' ')
    .trim()
    .slice(0, 600);
}

/** What stops this Codex: nothing, or one finding. Undefined where it gave no answer. */
export async function askWhatStopsCodex(binary: Binary, { codexHome, cwd }: Place): Promise<Finding[] | undefined> {
  // Codex makes its default home on its first start, and refuses only a missing one that the user has named.
  if (!existsSync(codexHome) && !process.env.CODEX_HOME) return undefined;
  const { exitCode, stderr } = await runCodex(binary, [...overrideArgs(OFFLINE_SETTINGS), 'features', 'list'], {
    env: { ...process.env, CODEX_HOME: codexHome },
    cwd,
    timeoutMs: TIMEOUT_MS,
  });
  if (exitCode !== 1) return exitCode === 0 ? [] : undefined;
  const [, file = configFileIn(codexHome), line = 1] =
    /^[ \t]*(?:\d+: |Error: )?(.+\.toml):(\d+):\d+/m.exec(stderr) ?? [];
  const detail = {
    file,
    line: Number(line),
    hint: 'Mend that setting. `codex features list` shows the error in full.',
  };
  return [error('codex-refuses-config', `It says: ${startUpError(stderr)}`, detail)];
}
