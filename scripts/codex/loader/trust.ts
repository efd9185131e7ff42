// Whether Codex trusts a folder. `settings` is what it has read before it looks for a project.
import { basename, dirname, join, resolve } from 'node:path';
import { linkTarget, realPath } from '../../files/paths.ts';
import { readBytes, statOrNothing } from '../../files/read.ts';
import { tableAt, textAt, type Table } from '../../files/toml/parse.ts';
import { attempt } from '../../findings/findings.ts';
import type { Codex } from '../binary/installation.ts';
import { versionHas } from '../binary/versions.ts';
import { projectRoot } from '../paths.ts';

export function rootMarkers(settings: Table): string[] | undefined {
  const markers = settings.project_root_markers;
  return Array.isArray(markers) ? markers.map(String) : undefined;
}

/** The path in one of git's one-line files, which is relative to the file's folder. */
function pathIn(file: string, prefix = ''): string | undefined {
  if (linkTarget(file) !== undefined) return undefined;
  const text = attempt([], () => readBytes(file))
    ?.toString()
    .trim();
  const path = text?.startsWith(prefix) ? text.slice(prefix.length).trim() : '';
  return path ? resolve(dirname(file), path) : undefined;
}

function isSameFolder(left: string | undefined, right: string): boolean {
  return left !== undefined && attempt([], () => realPath(left) === realPath(right)) === true;
}

/** Anyone can write a `.git` file that points at a trusted checkout, so the checkout must point back. */
function isRegistered(worktree: string, record: string, checkout: string): boolean {
  if (linkTarget(record) !== undefined || !statOrNothing(record)?.isDirectory()) return false;
  const real = realPath(record);
  const gitFolder = dirname(dirname(real));
  const backLink = pathIn(join(real, 'gitdir')) ?? '';
  const dotGit = join(checkout, '.git');
  return (
    basename(backLink) === '.git' &&
    isSameFolder(dirname(backLink), worktree) &&
    isSameFolder(pathIn(join(real, 'commondir')), gitFolder) &&
    isSameFolder(statOrNothing(dotGit)?.isDirectory() ? dotGit : pathIn(dotGit, 'gitdir:'), gitFolder)
  );
}

/** The checkout whose trust covers `cwd`: for a linked git worktree, the one that it came from. */
function mainCheckout(cwd: string, codex: Codex): string | undefined {
  const root = projectRoot(cwd);
  if (!statOrNothing(join(root, '.git'))?.isFile()) return root;
  const record = pathIn(join(root, '.git'), 'gitdir:');
  if (record === undefined || basename(dirname(record)) !== 'worktrees') return undefined;
  const checkout = dirname(dirname(dirname(record)));
  return !versionHas('verifiesWorktrees', codex) || isRegistered(root, record, checkout) ? checkout : undefined;
}

/** On Windows, Codex ignores the case of ASCII letters, and of no others. */
function trustKey(path: string): string {
  return process.platform === 'win32' ? path.replace(/[A-Z]/g, (letter) => letter.toLowerCase()) : path;
}

/** Trust is by exact path: the folder's own entry, else its project's. It does not pass down from a parent. */
export function trustLevel(settings: Table, folder: string, cwd: string, codex: Codex): string | undefined {
  const paths = Object.keys(tableAt(settings, 'projects'));
  const levels = new Map(paths.map((path) => [trustKey(path), textAt(settings, 'projects', path, 'trust_level')]));
  return [folder, projectRoot(cwd, rootMarkers(settings)), mainCheckout(cwd, codex)]
    .map((path) => path && (levels.get(trustKey(realPath(path))) ?? levels.get(trustKey(path))))
    .find(Boolean);
}
