import { execFileSync } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packagePath } from '../../scripts/files/package-path.ts';
import { readText } from '../../scripts/files/text.ts';

/** The files that git would carry: no dependencies and no build. */
export const SOURCES = execFileSync('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
  cwd: packagePath(),
  encoding: 'utf8',
})
  .split('\0')
  .filter((file) => file && existsSync(packagePath(file)));

export const sourceText = (file) => readText(packagePath(file));

export const linksOf = (file) =>
  [...sourceText(file).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, link]) => packagePath(dirname(file), link));

export function copySources(folder) {
  for (const file of SOURCES) cpSync(packagePath(file), join(folder, file));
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
