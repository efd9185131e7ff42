import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

// Codex sets up no sandbox helper for a home inside /tmp, and its sandbox lets every agent write there.
export const TEMPORARY = process.platform === 'linux' ? '/var/tmp' : tmpdir();

/** One folder for all the worlds of a run. */
export default function makeScratchFolder(project) {
  const folder = mkdtempSync(join(TEMPORARY, 'rolecast-test-'));
  // Some tests run a command as another user.
  chmodSync(folder, 0o755);
  project.provide('scratchFolder', folder);
  return () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}
