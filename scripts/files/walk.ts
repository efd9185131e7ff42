import { readdirSync, type Dirent } from 'node:fs';
import { sep } from 'node:path';
import { errorCode, refuse } from '../findings/findings.ts';
import { requireRoomForFolder } from './folders.ts';
import { LIMITS } from './limits.ts';
import { realPath } from './paths.ts';
import { refuseUnreadable, statOrNothing } from './read.ts';

/** Codex's order: folder by folder, by UTF-8 bytes. */
export function sortPaths(paths: readonly string[]): string[] {
  const asBytes = (text: string): string => (/[^\0-\x7f]/.test(text) ? Buffer.from(text).toString('latin1') : text);
  return paths
    .map((path) => ({ path, key: asBytes(path.replaceAll(sep, '\0')) }))
    .sort((left, right) => (left.key < right.key ? -1 : Number(left.key > right.key)))
    .map(({ path }) => path);
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (thrown) {
    if (errorCode(thrown) === 'ENOTDIR') requireRoomForFolder(folder);
    return errorCode(thrown) === 'ENOENT' ? [] : refuseUnreadable(folder, thrown);
  }
}

/** Every regular file below a folder, in order. Follows links, but not round a loop. */
export function walkFiles(root: string, enters: (folderName: string) => boolean = () => true): string[] {
  const files: string[] = [];
  let seen = 0;
  const visit = (folder: string, above: readonly string[]): void => {
    const real = realPath(folder);
    if (above.includes(real)) return;
    const entries = entriesOf(folder);
    seen += entries.length;
    if (above.length > LIMITS.folderDepth || seen > LIMITS.files) {
      refuse('limit-exceeded', `This has over ${LIMITS.files} entries, or folders over ${LIMITS.folderDepth} deep.`, {
        file: root,
        hint: 'Move out what is not a role.',
      });
    }
    for (const entry of entries) {
      const path = folder + sep + entry.name;
      const kind = entry.isSymbolicLink() ? statOrNothing(path) : entry;
      if (kind?.isFile()) files.push(path);
      else if (kind?.isDirectory() && enters(entry.name)) visit(path, [...above, real]);
    }
  };
  visit(root, []);
  return sortPaths(files);
}
