// Asks the binary whether it can load the whole configuration. `features list` starts no thread, server or hook.
import { existsSync } from 'node:fs';
import type { Finding } from '../../findings/findings.ts';
import type { Place } from '../paths.ts';
import type { Binary } from './locate.ts';
import { OFFLINE_SETTINGS, overrideArgs, runCodex } from './process.ts';
import { configRefusal } from './start-up-error.ts';

const TIMEOUT_MS = 10_000;

/** Of the commands that start nothing, only `mcp` takes a profile. It loads the config before it looks for a server. */
function checkArgs(profile: string | undefined): string[] {
  return profile === undefined ? ['features', 'list'] : ['--profile', profile, 'mcp', 'get', 'rolecast-no-such-server'];
}

/** What stops this Codex: nothing, or one finding. Undefined where it gave no answer. */
export async function askWhatStopsCodex(binary: Binary, place: Place): Promise<Finding[] | undefined> {
  const { codexHome, cwd, profile } = place;
  if (!hasStartedBefore(place)) return undefined;
  const { exitCode, stderr } = await runCodex(binary, [...overrideArgs(OFFLINE_SETTINGS), ...checkArgs(profile)], {
    env: { ...process.env, CODEX_HOME: codexHome },
    cwd,
    timeoutMs: TIMEOUT_MS,
  });
  if (exitCode === 0 || stderr.includes('No MCP server named')) return [];
  return exitCode === 1 ? [configRefusal(stderr, codexHome)] : undefined;
}

/** Codex makes its default home on its first start, and refuses only a missing one that the user has named. */
export function hasStartedBefore({ codexHome }: Place): boolean {
  return existsSync(codexHome) || Boolean(process.env.CODEX_HOME);
}
