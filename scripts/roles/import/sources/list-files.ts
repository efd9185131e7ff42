// The files of a collection. Unlike Codex's own search of agents/, this never follows a link out of the folder.
import { readdirSync, type Dirent } from 'node:fs';
import { join } from 'node:path';
import { LIMITS } from '../../../files/limits.ts';
import { isInside, portableRelative, realPath } from '../../../files/paths.ts';
import { statOrNothing } from '../../../files/read.ts';
import { sortPaths } from '../../../files/walk.ts';
import { attempt, errorCode, refuse } from '../../../findings/findings.ts';

const NEVER_ENTERED = ['.git', 'node_modules'];

export interface Listing {
  /** From the root, with forward slashes, in order. */
  files: string[];
  /** The links and folders that were not opened, each with the reason. */
  closed: Map<string, string>;
}

/** Lists the files whose names match `wanted`. `label` is the root as messages name it. */
export function listFiles(root: string, wanted: RegExp, label: string): Listing {
  const boundary = realPath(root);
  const files: string[] = [];
  const closed = new Map<string, string>();
  let folders = 0;

  const visit = (folder: string, above: readonly string[]): void => {
    const real = realPath(folder);
    if (above.includes(real)) return;
    folders += 1;
    if (above.length > LIMITS.folderDepth || Math.max(folders, files.length) > LIMITS.files) {
      const message = `This has over ${LIMITS.files} documents or folders, or folders over ${LIMITS.folderDepth} deep.`;
      refuse('limit-exceeded', message, { file: label, hint: 'Name the folder that holds the agents.' });
    }
    let entries: Dirent[] = [];
    try {
      entries = readdirSync(folder, { withFileTypes: true });
    } catch (thrown) {
      closed.set(portableRelative(root, folder), `The folder cannot be read (${errorCode(thrown)}).`);
    }
    for (const entry of entries.filter(({ name }) => !NEVER_ENTERED.includes(name))) {
      const path = join(folder, entry.name);
      const kind = entry.isSymbolicLink() ? statOrNothing(path) : entry;
      const isFolder = kind?.isDirectory() ?? !entry.name.includes('.');
      if (!isFolder && !wanted.test(entry.name)) continue;
      const name = portableRelative(root, path);
      const target = entry.isSymbolicLink() ? attempt([], () => realPath(path)) : undefined;
      if (target !== undefined && !isInside(boundary, target))
        closed.set(name, 'It is a link that leads outside the collection.');
      else if (!kind) closed.set(name, 'It is a link that leads nowhere.');
      else if (isFolder) visit(path, [...above, real]);
      else if (kind.isFile()) files.push(name);
    }
  };
  visit(root, []);
  return { files: sortPaths(files), closed };
}
