// Gives a program a private /etc, so that a test can play the administrator without touching the machine's own.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const MOUNT = 'mount -t overlay overlay -o "lowerdir=$0:/etc" /etc && exec "$@"';

/** The command that runs `program` with the files of `folder` laid over /etc. */
export function withPrivateEtc(folder, program, args) {
  const asRoot = process.getuid?.() === 0 ? [] : ['--map-root-user'];
  return ['unshare', [...asRoot, '--mount', '--propagation', 'private', 'sh', '-c', MOUNT, folder, program, ...args]];
}

function probe() {
  const folder = mkdtempSync(join(tmpdir(), 'rolecast-etc-'));
  try {
    return process.platform === 'linux' && spawnSync(...withPrivateEtc(folder, 'true', [])).status === 0;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

let isPossible;

export function hasPrivateEtc() {
  return (isPossible ??= probe());
}

/** Skips the test, with the reason, if these files include the administrator's and /etc cannot be made private. */
export function skipWithoutEtc(context, files) {
  const needsIt = Object.keys(files).some((name) => name.startsWith('etc/'));
  if (needsIt && !hasPrivateEtc()) context.skip('a private /etc needs Linux, `unshare` and overlay mounts');
}
