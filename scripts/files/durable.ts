// Writes that survive a crash: content reaches the disk before a name points at it.
import { closeSync, fchmodSync, fchownSync, fsyncSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { errorCode } from '../findings/findings.ts';

const RENAME_TRIES = 10;

export function sleepSync(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Makes a new file; it fails where anything, a link included, has that name. */
export function writeNewFile(path: string, bytes: Buffer, mode?: number, owner?: { uid: number; gid: number }): void {
  const descriptor = openSync(path, 'wx', mode === undefined ? 0o666 : 0o600);
  try {
    writeFileSync(descriptor, bytes);
    // Under sudo, a replaced file would otherwise stop belonging to its owner.
    if (owner && process.getuid?.() === 0) fchownSync(descriptor, owner.uid, owner.gid);
    if (mode !== undefined) fchmodSync(descriptor, mode & 0o7777);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** On Windows a rename fails for a moment while an indexer or a virus scanner has the target open. */
export function renameOver(from: string, to: string): void {
  for (let tries = 1; ; tries += 1) {
    try {
      return renameSync(from, to);
    } catch (thrown) {
      const passing = process.platform === 'win32' && ['EPERM', 'EBUSY', 'EACCES'].includes(errorCode(thrown) ?? '');
      if (!passing || tries === RENAME_TRIES) throw thrown;
      sleepSync(20 * tries);
    }
  }
}

/** Replaces one of rolecast's own files, readable by the owner alone. Callers make sure of a single writer. */
export function writePrivateFile(path: string, content: string): void {
  const staged = `${path}.new`;
  rmSync(staged, { force: true });
  writeNewFile(staged, Buffer.from(content), 0o600);
  renameOver(staged, path);
}
