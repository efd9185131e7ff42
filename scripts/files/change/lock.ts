import { mkdirSync, realpathSync, rmdirSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode, refuse } from '../../findings/findings.ts';
import { sleepSync } from '../durable.ts';

const STALE_MS = 10_000;
const WAIT_MS = 120_000;
/** Left to itself, the library copies all of node:fs, which loads its streams. */
const LOCK_CALLS = { mkdirSync, realpathSync, rmdirSync, statSync, utimesSync };

/** Runs `work` while no other rolecast writes. Work that is long calls `keepAlive`, or its lock would go stale. */
export async function withLock<T>(stateFolder: string, work: (keepAlive: () => void) => T): Promise<T> {
  const { lockSync } = await import('proper-lockfile');
  const lockfilePath = join(stateFolder, 'lock');
  mkdirSync(stateFolder, { recursive: true, mode: 0o700 });
  let release: (() => void) | undefined;
  for (const deadline = Date.now() + WAIT_MS; !release;) {
    try {
      release = lockSync(stateFolder, { lockfilePath, stale: STALE_MS, realpath: false, fs: LOCK_CALLS });
    } catch (thrown) {
      if (errorCode(thrown) !== 'ELOCKED') throw thrown;
      if (Date.now() > deadline) {
        refuse('locked', 'Another rolecast command has been writing for two minutes.', {
          file: lockfilePath,
          hint: 'Let it end. If none is running, delete this folder.',
        });
      }
      sleepSync(10 + Math.random() * 40);
    }
  }
  try {
    return work(() => utimesSync(lockfilePath, new Date(), new Date()));
  } finally {
    release();
  }
}
