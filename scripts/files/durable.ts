// Writes that survive a crash: content reaches the disk before a name points at it.
import { closeSync, fchmodSync, fchownSync, fsyncSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { retryWhileInUse } from './in-use.ts';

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

export function renameOver(from: string, to: string): void {
  retryWhileInUse(to, () => renameSync(from, to));
}

/** Replaces one of rolecast's own files, readable by the owner alone. Callers make sure of a single writer. */
export function writePrivateFile(path: string, content: string): void {
  const staged = `${path}.new`;
  rmSync(staged, { force: true });
  writeNewFile(staged, Buffer.from(content), 0o600);
  renameOver(staged, path);
}
