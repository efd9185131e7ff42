// Mutual exclusion between processes. Each contender makes a claim, a folder whose name is its own, and holds the
// lock if it then finds no other claim. No name is used twice, so removing a dead claim can never remove a live one.
// Plain JavaScript with no library, because the launcher uses it before anything is installed.
import { mkdirSync, readdirSync, renameSync, rmdirSync, rmSync, statSync, unlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { CLAIM_PREFIX, newClaimName, ownerState } from './owner.mjs';

/** An owner that cannot be seen keeps its claim for this long after it last renewed it. */
const LEASE_MS = 10_000;
/** After a machine wakes, or where two clocks differ, a live claim looks old. Its owner gets this long to renew it. */
const GRACE_MS = 1_000;

/** @param {unknown} thrown */
const codeOf = (thrown) => /** @type {NodeJS.ErrnoException} */ (thrown).code ?? '';

/** Of random length, so that two contenders that collided do not collide again. @returns {Promise<void>} */
export function pause() {
  return new Promise((resume) => setTimeout(resume, 10 + Math.random() * 40));
}

/** Gives a test, to be called again and again, of whether a path has gone unrenewed for a whole lease. */
export function watchLeases() {
  /** @type {Map<string, number>} */
  const firstSeen = new Map();
  return (/** @type {string} */ path) => {
    const renewed = statSync(path, { throwIfNoEntry: false })?.mtimeMs;
    if (renewed === undefined) return false;
    const since = firstSeen.get(`${renewed} ${path}`) ?? performance.now();
    firstSeen.set(`${renewed} ${path}`, since);
    return performance.now() - since > (Date.now() - renewed > LEASE_MS ? GRACE_MS : LEASE_MS);
  };
}

/** @param {string} folder */
function claimsIn(folder) {
  return readdirSync(folder).filter((name) => name.startsWith(CLAIM_PREFIX));
}

/** False where another process is still busy in it. @param {string} claim */
function removeClaim(claim) {
  try {
    rmSync(claim, { recursive: true, force: true, maxRetries: 5, retryDelay: 20 });
    return true;
  } catch (thrown) {
    const busy = ['ENOTEMPTY', 'EBUSY', ...(process.platform === 'win32' ? ['EPERM'] : [])];
    if (busy.includes(codeOf(thrown))) return false;
    throw thrown;
  }
}

/** For our own claim, which mostly holds only files. Node's recursive removal takes milliseconds to load.
 * @param {string} claim */
function removeFlatClaim(claim) {
  try {
    for (const name of readdirSync(claim)) unlinkSync(join(claim, name));
    rmdirSync(claim);
    return true;
  } catch {
    return false;
  }
}

export class Claim {
  #removed = 0;

  /** @param {string} path */
  constructor(path) {
    /** Private space for the owner. A rename out of it or into it fails once the claim is lost. */
    this.path = path;
  }

  /** Throws ENOENT once the claim is lost. */
  renew() {
    utimesSync(this.path, new Date(), new Date());
  }

  /** Deletes a path by moving it into the claim, which an owner that has lost it cannot do. @param {string} path */
  remove(path) {
    try {
      this.#removed += 1;
      renameSync(path, join(this.path, `removed-${this.#removed}`));
    } catch (thrown) {
      if (!['ENOENT', 'EXDEV'].includes(codeOf(thrown))) throw thrown;
      this.renew();
      if (codeOf(thrown) === 'EXDEV') rmSync(path, { recursive: true, force: true });
    }
  }

  release() {
    try {
      if (!removeFlatClaim(this.path)) removeClaim(this.path);
    } catch {
      // The work is done all the same, and the claim is dead when this process ends.
    }
  }
}

/**
 * Waits for the lock of `folder`, which must exist. `onWait` is told of the claim in the way, and may throw to give up.
 * @param {string} folder @param {(claim: string, isAlive: boolean) => void} onWait @returns {Promise<Claim>}
 */
export async function acquireClaim(folder, onWait) {
  const hasExpired = watchLeases();
  for (; ; await pause()) {
    const standing = claimsIn(folder).filter((name) => {
      const [path, state] = [join(folder, name), ownerState(name)];
      const isAbandoned = state === 'dead' || (state === 'unknown' && hasExpired(path));
      if (isAbandoned && removeClaim(path)) return false;
      onWait(path, state === 'alive');
      return true;
    });
    if (standing.length > 0) continue;
    const name = newClaimName();
    const claim = new Claim(join(folder, name));
    mkdirSync(claim.path, { mode: 0o700 });
    if (claimsIn(folder).join() === name) return claim;
    claim.release();
  }
}
