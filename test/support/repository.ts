import { execFileSync } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../scripts/files/package-path.ts';

/** A copy of the files that git would carry: no dependencies and no build. */
export function copySources(folder) {
  const listed = execFileSync('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    cwd: packagePath(),
    encoding: 'utf8',
  });
  for (const file of listed.split('\0').filter((name) => name && existsSync(packagePath(name))))
    cpSync(packagePath(file), join(folder, file));
  return folder;
}

export function publishRepository(folder) {
  copySources(folder);
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
  for (const args of [
    ['init', '-q'],
    ['add', '-A'],
    [...identity, 'commit', '-qm', 'Publish'],
  ])
    execFileSync('git', args, { cwd: folder });
  return folder;
}
