import { existsSync, mkdirSync } from 'node:fs';
import { errorCode, refuse } from '../findings/findings.ts';
import { ancestors, linkTarget } from './paths.ts';
import { statOrNothing } from './read.ts';

/** Refuses where something else stands in place of this folder, or of one above it. */
export function requireRoomForFolder(folder: string): void {
  const nearest = ancestors(folder).find((path) => existsSync(path) || linkTarget(path) !== undefined);
  const stats = nearest === undefined ? undefined : statOrNothing(nearest);
  if (nearest === undefined || stats?.isDirectory()) return;
  const isEmpty = stats?.size === 0;
  const what = !stats ? 'a link that leads nowhere' : isEmpty ? 'an empty file' : 'a file';
  refuse('not-a-folder', `This is ${what}, where a folder is needed.`, {
    file: nearest,
    hint: `${isEmpty ? 'Delete it' : 'Move it away'}, then run the command again.`,
  });
}

/** Level by level, because a recursive mkdir, Node's or fs-extra's, reports a read-only file system as ENOENT. */
export function makeFolder(folder: string, mode?: number): void {
  requireRoomForFolder(folder);
  for (const missing of missingFolders(folder).reverse()) {
    try {
      mkdirSync(missing, { mode });
    } catch (thrown) {
      if (errorCode(thrown) !== 'EEXIST') throw thrown;
    }
  }
}

/** The folder and those above it, as far as they do not exist. Nearest first. */
export function missingFolders(folder: string): string[] {
  const all = ancestors(folder);
  const firstFound = all.findIndex((path) => existsSync(path));
  return firstFound === -1 ? all : all.slice(0, firstFound);
}
