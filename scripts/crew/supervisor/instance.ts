// Which supervisor, if any, runs for a Codex home, and the token that its API asks for.
import { randomBytes } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { crewFolder, stateFolder } from '../../codex/paths.ts';
import { withLock } from '../../files/change/lock.ts';
import { writePrivateFile } from '../../files/durable.ts';
import { readBytes } from '../../files/read.ts';
import { errorCode, refuse } from '../../findings/findings.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { exchange } from '../api/http.ts';
import { crewFile } from './folder.ts';

const FORMAT = 1;
const HEALTH_TIMEOUT_MS = 15_000;

export interface Instance {
  /** Random. A pid or a port may pass to another program; this does not. */
  id: string;
  pid: number;
  port: number;
  auth: boolean;
}

export function makeCrewFolder(codexHome: string): void {
  mkdirSync(crewFolder(codexHome), { recursive: true, mode: 0o700 });
  chmodSync(crewFolder(codexHome), 0o700);
}

export function readToken(codexHome: string): string | undefined {
  return readBytes(crewFile(codexHome, 'token'))?.toString().trim() || undefined;
}

export function ensureToken(codexHome: string): Promise<string> {
  makeCrewFolder(codexHome);
  return withLock(stateFolder(codexHome), () => {
    const token = readToken(codexHome) ?? randomBytes(32).toString('hex');
    writePrivateFile(crewFile(codexHome, 'token'), `${token}\n`);
    return token;
  });
}

export function isAlive(pid: number): boolean {
  try {
    // A process that has ended keeps its pid until it is reaped, which some containers never do.
    const stat = `/proc/${pid}/stat`;
    return process.kill(pid, 0) && !(existsSync(stat) && /\) Z /.test(readFileSync(stat, 'utf8')));
  } catch {
    return false;
  }
}

function readInstance(codexHome: string): Instance | undefined {
  const file = crewFile(codexHome, 'instance');
  const text = readBytes(file)?.toString() ?? '';
  let record: Instance & { format: number };
  try {
    record = { ...JSON.parse(text) };
  } catch {
    return undefined;
  }
  if (record.format > FORMAT)
    refuse('newer-format', 'A newer rolecast started this crew.', { file, hint: 'Update rolecast.' });
  return record.pid > 0 && record.port > 0 ? record : undefined;
}

/** What the supervisor says of itself; undefined where it is gone. */
async function healthOf({ id, pid, port }: Instance): Promise<string | undefined> {
  if (!isAlive(pid)) return undefined;
  try {
    const health = JSON.parse(
      (await exchange({ port, method: 'GET', path: '/api/health', timeoutMs: HEALTH_TIMEOUT_MS })).text,
    );
    return health.instance === id ? health.status : undefined;
  } catch (thrown) {
    if (errorCode(thrown) !== 'ETIMEDOUT') return undefined;
    return refuse('crew-unresponsive', `The supervisor (pid ${pid}) does not answer on port ${port}.`, {
      hint: `End that process, then run ${inlineCommand('crew start')}. Its state is safe.`,
    });
  }
}

/** Waits for one that is starting, which ends in its running or its going. */
export async function runningInstance(codexHome: string): Promise<Instance | undefined> {
  for (;;) {
    const instance = readInstance(codexHome);
    const health = instance && (await healthOf(instance));
    if (health !== 'starting') return health ? instance : undefined;
    await sleep(50);
  }
}

/** Records `ours` as the one supervisor, unless another runs. It must be answering already, or the next would not see it. */
export async function claimInstance(codexHome: string, ours: Instance): Promise<boolean> {
  for (;;) {
    const last = readInstance(codexHome);
    if (last && (await healthOf(last))) return false;
    const claimed = await withLock(stateFolder(codexHome), () => {
      if (readInstance(codexHome)?.id !== last?.id) return false;
      writePrivateFile(crewFile(codexHome, 'instance'), JSON.stringify({ format: FORMAT, ...ours }));
      return true;
    });
    if (claimed) return true;
  }
}

export function releaseInstance(codexHome: string): void {
  try {
    rmSync(crewFile(codexHome, 'instance'));
  } catch {
    // A record that stays behind is known for stale, as after a kill.
  }
}
