// What a sandbox lets an agent do with each path, as a flat list. The most specific rule for a path decides.
import { isAbsolute, sep } from 'node:path';
import { isInside, realPath } from '../files/paths.ts';
import { attempt } from '../findings/findings.ts';

export const FILE_ACCESS = ['deny', 'read', 'write'] as const;
export type FileAccess = (typeof FILE_ACCESS)[number];

export interface FileRule {
  /** Absolute, or one of Codex's names, such as `:root`, `:minimal` or `:tmpdir`. */
  path: string;
  access: FileAccess;
  /** The path is a glob. It denies what it matches, whatever the other rules say. */
  glob?: boolean;
}

/** Codex keeps these read-only in a writable folder, unless they are themselves named as one. */
export const PROTECTED_NAMES = ['.git', '.codex', '.agents', '.aws'];
export const READ_ALL: FileRule = { path: ':root', access: 'read' };

export function isPlainPath({ path, glob }: FileRule): boolean {
  return !glob && !path.startsWith(':');
}

/** Where a rule's path really is. `:root` is the empty path; a name that is no one folder stands for itself. */
export function resolvedPath(path: string): string {
  if (path === ':root') return '';
  const folder = path === ':slash_tmp' ? '/tmp' : path === ':tmpdir' ? process.env.TMPDIR || path : path;
  return folder.startsWith(':') ? folder : (attempt([], () => realPath(folder)) ?? folder);
}

export function containsPath(outer: string, inner: string): boolean {
  if (outer === '' || outer === inner) return true;
  return isAbsolute(outer) && isAbsolute(inner) && isInside(outer, inner);
}

function rank(access: FileAccess): number {
  return FILE_ACCESS.indexOf(access);
}

/** Of two rules for one path, Codex takes a denial first, and then a write. */
const PRECEDENCE: FileAccess[] = ['deny', 'write', 'read'];

export function accessAt(rules: readonly FileRule[], path: string): FileAccess {
  const target = resolvedPath(path);
  const [nearest] = rules
    .filter(({ glob }) => !glob)
    .map((rule) => ({ at: resolvedPath(rule.path), access: rule.access }))
    .filter(({ at }) => containsPath(at, target))
    .sort((a, b) => b.at.length - a.at.length || PRECEDENCE.indexOf(a.access) - PRECEDENCE.indexOf(b.access));
  if (!nearest) return 'deny';
  const [below = ''] = target.slice(nearest.at.length + 1).split(sep);
  return nearest.access === 'write' && nearest.at !== '' && PROTECTED_NAMES.includes(below) ? 'read' : nearest.access;
}

/** What both allow. */
export function intersectRules(left: readonly FileRule[], right: readonly FileRule[]): FileRule[] {
  const all = [...left, ...right];
  const rules = all.flatMap((rule): FileRule | [] => {
    if (rule.access === 'deny') return rule;
    const [ofLeft, ofRight] = [accessAt(left, rule.path), accessAt(right, rule.path)];
    const access = rank(ofLeft) < rank(ofRight) ? ofLeft : ofRight;
    // Whatever denies it on the other side is kept too, and covers it.
    return access === 'deny' ? [] : { path: rule.path, access };
  });
  // A denial comes last, so that it is the one kept for its path.
  rules.sort((a, b) => Number(a.access === 'deny') - Number(b.access === 'deny'));
  return [...new Map(rules.map((rule) => [`${Boolean(rule.glob)} ${rule.path}`, rule])).values()];
}

/** Whether `rules` allow nothing that `limit` does not. */
export function staysWithin(rules: readonly FileRule[], limit: readonly FileRule[]): boolean {
  const hasGlob = (wanted: FileRule): boolean => rules.some(({ glob, path }) => glob && path === wanted.path);
  return (
    limit.filter(({ glob }) => glob).every(hasGlob) &&
    [...rules, ...limit].every(({ glob, path }) => glob || rank(accessAt(rules, path)) <= rank(accessAt(limit, path)))
  );
}
