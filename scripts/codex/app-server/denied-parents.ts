// On Linux, Codex can open a folder below a denied one for writing, but not for reading alone.
// So the denial is replaced by rules that open each sibling of the denied folder and of its parents.
import { readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ancestors } from '../../files/paths.ts';
import { statOrNothing } from '../../files/read.ts';
import { searchFolders } from '../../shell/program.ts';
import { accessAt, containsPath, isPlainPath, resolvedPath, type FileRule } from '../file-rules.ts';

/** Codex mounts its own. */
const DEVICE_FOLDERS = ['/dev', '/proc'];
/** `:minimal` would open these again, so a denial in them is kept as it is, even if that hides the project. */
const SYSTEM_FOLDER = /^\/(bin|sbin|usr|etc|lib\w*|nix|run)(\/|$)/;

const STICKY_BIT = 0o1000;

/** A sandbox does not start once a path that it opens is gone, so of a shared folder like /tmp only programs are opened. */
function entriesOf(folder: string): string[] {
  try {
    const entries = readdirSync(folder).map((name) => join(folder, name));
    if (!(statSync(folder).mode & STICKY_BIT)) return entries;
    const programFolders = searchFolders().map(resolvedPath);
    return entries.filter((entry) => programFolders.some((each) => containsPath(entry, each)));
  } catch {
    return [];
  }
}

function withoutDenial(rules: readonly FileRule[], denied: string): FileRule[] {
  const covers = (path: string): boolean => containsPath(resolvedPath(path), denied);
  const kept = rules.filter(({ path, glob }) => glob || !covers(path));
  const beside = ancestors(dirname(denied))
    .flatMap(entriesOf)
    .filter((path) => !covers(path) && !DEVICE_FOLDERS.includes(path) && statOrNothing(path))
    .filter((path) => !kept.some((rule) => rule.path === path) && accessAt(rules, path) !== 'deny');
  // Only with `:minimal` does Codex keep links such as /bin, without which no command starts.
  const minimal: FileRule[] = accessAt(rules, ':root') === 'deny' ? [] : [{ path: ':minimal', access: 'read' }];
  return [...minimal, ...beside.map((path): FileRule => ({ path, access: accessAt(rules, path) })), ...kept];
}

/** What no rule opens is closed anyway, and the sandbox does not start with a denial inside a denied folder. */
function isNeedlessDenial(denial: FileRule, rules: readonly FileRule[]): boolean {
  if (!isPlainPath(denial)) return denial.path === ':root';
  const path = resolvedPath(denial.path);
  const others = rules.filter((rule) => rule.access !== 'deny' || resolvedPath(rule.path) !== path);
  const isInDenied = others.some(
    (rule) => rule.access === 'deny' && isPlainPath(rule) && containsPath(resolvedPath(rule.path), path),
  );
  return isInDenied && accessAt(others, path) === 'deny';
}

/** The same access or less, with no readable folder below a denied one. */
export function withoutDeniedParents(rules: readonly FileRule[]): FileRule[] {
  const hidesReads = (denied: string): boolean =>
    !SYSTEM_FOLDER.test(denied) &&
    rules.some((rule) => {
      const path = resolvedPath(rule.path);
      return (
        rule.access === 'read' &&
        path !== denied &&
        containsPath(denied, path) &&
        accessAt(rules, dirname(path)) === 'deny'
      );
    });
  const denials = rules
    .filter((rule) => rule.access === 'deny' && isPlainPath(rule))
    .map(({ path }) => resolvedPath(path));
  const denied = denials.find(hidesReads);
  if (denied === undefined) return rules.filter((rule) => rule.access !== 'deny' || !isNeedlessDenial(rule, rules));
  return withoutDeniedParents(withoutDenial(rules, denied));
}
