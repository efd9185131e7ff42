import { lstatSync, readlinkSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { attempt, errorCode } from '../findings/findings.ts';
import { refuseUnreadable } from './read.ts';

/** Resolves against `base`, with `~` as the home folder. As in Codex, `c:\`, `\\?\C:\` and `C:\` are one drive. */
export function resolveUserPath(base: string, path: string): string {
  const resolved = /^~($|[\\/])/.test(path) ? join(homedir(), path.slice(1)) : resolve(base, path);
  return resolved.replace(/^(?:\\\\\?\\)?([a-z]:)/i, (_, drive: string) => drive.toUpperCase());
}

/** Windows finds a file in any case. Codex compares paths as text, so we go by the case that is on disk. */
export function withDiskCase(path: string): string {
  const real = process.platform === 'win32' ? attempt([], () => realPath(path)) : undefined;
  return real?.toLowerCase() === path.toLowerCase() ? real : path;
}

export function isInside(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route !== '..' && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

export function withForwardSlashes(path: string): string {
  return path.replaceAll(sep, '/');
}

export function portableRelative(folder: string, path: string): string {
  return withForwardSlashes(relative(folder, path));
}

/** The folder and all above it, nearest first. */
export function ancestors(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...ancestors(dirname(folder))];
}

/** What a symbolic link says; undefined for anything else. */
export function linkTarget(path: string): string | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ? readlinkSync(path) : undefined;
  } catch {
    return undefined;
  }
}

/** Where a write to `path` would land, also when the file, or the target of its link, does not exist yet. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch (thrown) {
    if (errorCode(thrown) !== 'ENOENT' && errorCode(thrown) !== 'ENOTDIR') refuseUnreadable(path, thrown);
    if (dirname(path) === path) return path;
    const folder = realPath(dirname(path));
    const target = linkTarget(path);
    return target === undefined ? join(folder, basename(path)) : realPath(resolve(folder, target));
  }
}

/** Like realPath, but a link in the last place stands for itself. */
export function realEntry(path: string): string {
  return join(realPath(dirname(path)), basename(path));
}

/** A file's name without its extension. */
export function stem(file: string): string {
  return basename(file).replace(/\.\w+$/, '');
}
