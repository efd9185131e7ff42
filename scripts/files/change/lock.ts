// The lock that lets one rolecast write at a time. docs/architecture.md describes it.
import { lstatSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode, refuse } from '../../findings/findings.ts';
import { renameOver, writeNewFile } from '../durable.ts';
import { makeFolder } from '../folders.ts';
import { retryWhileInUse } from '../in-use.ts';
import { acquireClaim, pause, watchLeases, type Claim } from '../lock/claim.mjs';
import { STOP_SIGNALS } from '../stop-signals.ts';

const WAIT_MS = 120_000;

/** Lets the event loop deliver a signal. */
function nextTurn(): Promise<void> {
  return new Promise((resume) => setImmediate(resume));
}

export class Lock {
  /** No other holder has the same. */
  readonly id: string;
  readonly #claim: Claim;
  /** rolecast 0.1.0 locks by making a folder of this name. While a file stands there, it cannot. */
  readonly #marker: string;
  #hasMarker = false;
  #signal: NodeJS.Signals | undefined;
  readonly #onSignal = (signal: NodeJS.Signals): void => void (this.#signal = signal);

  constructor(stateFolder: string, claim: Claim) {
    this.id = claim.path.slice(claim.path.lastIndexOf('.') + 1);
    this.#claim = claim;
    this.#marker = join(stateFolder, 'lock');
    for (const signal of STOP_SIGNALS) process.on(signal, this.#onSignal);
  }

  /** Waits for rolecast 0.1.0, whose folder names no owner, and then keeps it out. */
  async placeMarker(onWait: (path: string) => void): Promise<void> {
    const hasExpired = watchLeases();
    for (; ; await pause()) {
      await this.checkpoint();
      const found = lstatSync(this.#marker, { throwIfNoEntry: false });
      if (found && (!found.isDirectory() || hasExpired(this.#marker))) this.remove(this.#marker);
      try {
        writeFileSync(this.#marker, '', { flag: 'wx' });
        this.#hasMarker = true;
        return;
      } catch (thrown) {
        // Windows has other codes for a folder in the way.
        if (errorCode(thrown) !== 'EEXIST' && !lstatSync(this.#marker, { throwIfNoEntry: false })) throw thrown;
      }
      onWait(this.#marker);
    }
  }

  /** Shows that the holder is at work. Refuses if the lock has been taken from it. */
  renew(): void {
    try {
      this.#claim.renew();
      if (this.#hasMarker) utimesSync(this.#marker, new Date(), new Date());
    } catch (thrown) {
      if (errorCode(thrown) !== 'ENOENT') throw thrown;
      refuse('lock-lost', 'This command lost its lock while it was paused, so the change was not made.', {
        hint: 'Run it again.',
      });
    }
  }

  /** For between two steps of long work: renews the lock, and refuses if we have been asked to stop. */
  async checkpoint(): Promise<void> {
    await nextTurn();
    this.renew();
    if (this.#signal) {
      refuse('interrupted', 'The command was interrupted, so the change was not made.', { hint: 'Run it again.' });
    }
  }

  /** Writes a small private file in the state folder. It cannot succeed once the lock is lost. */
  write(path: string, content: string): void {
    const staged = join(this.#claim.path, 'staged');
    writeNewFile(staged, Buffer.from(content), 0o600);
    renameOver(staged, path);
  }

  /** Deletes a path, if it exists. It cannot succeed once the lock is lost. */
  remove(path: string): void {
    retryWhileInUse(path, () => this.#claim.remove(path));
  }

  /** Then lets a signal that came meanwhile take its usual course. */
  async release(): Promise<void> {
    try {
      if (this.#hasMarker) this.remove(this.#marker);
    } catch {
      // The marker is the next holder's by now, or the next holder removes it.
    }
    this.#claim.release();
    await nextTurn();
    for (const signal of STOP_SIGNALS) process.off(signal, this.#onSignal);
    if (this.#signal && process.listenerCount(this.#signal) === 0) process.kill(process.pid, this.#signal);
  }
}

/** Runs `work` while no other rolecast writes. `patienceMs` is how long to wait for a holder that is seen to be alive. */
export async function withLock<T>(
  stateFolder: string,
  work: (lock: Lock) => T | Promise<T>,
  patienceMs = WAIT_MS,
): Promise<T> {
  const start = Date.now();
  const onWait = (holder: string, isAlive = false): void => {
    if (Date.now() - start < (isAlive ? patienceMs : WAIT_MS)) return;
    refuse('locked', 'Another rolecast command is in the middle of a change.', {
      file: holder,
      hint: 'Let it end. If it is suspended, resume it or end it.',
    });
  };
  makeFolder(stateFolder, 0o700);
  const lock = new Lock(stateFolder, await acquireClaim(stateFolder, onWait));
  try {
    await lock.placeMarker(onWait);
    return await work(lock);
  } catch (thrown) {
    // Where the lock is lost, that is the cause of the missing file that `work` met.
    if (errorCode(thrown) === 'ENOENT') lock.renew();
    throw thrown;
  } finally {
    await lock.release();
  }
}
