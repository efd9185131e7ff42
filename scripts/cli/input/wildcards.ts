// cmd.exe and PowerShell leave `*` and `?` for the program to expand. No Windows file has either in its name.
import { readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { resolveUserPath } from '../../files/paths.ts';
import { statOrNothing } from '../../files/read.ts';

const WILDCARD = /[*?]/;

/** As in a Unix shell, only a pattern that starts with a dot finds a name that does. */
function namesMatching(folder: string, pattern: string): string[] {
  const source = pattern.replace(/[\\^$.+()[\]{}|]/g, '\\$&').replace(/\*+/g, '.*');
  const matcher = new RegExp(`^${source.replaceAll('?', '.')}$`, 'iu');
  try {
    return readdirSync(folder).filter((name) => matcher.test(name) && (pattern[0] === '.' || name[0] !== '.'));
  } catch {
    return [];
  }
}

/** The paths that match, in order. An operand that matches none stays as typed, for the command to report. */
export function expandWildcards(operand: string, cwd: string): string[] {
  if (!WILDCARD.test(operand)) return [operand];
  const pattern = resolveUserPath(cwd, operand);
  const { root } = parse(pattern);
  let paths = [root];
  for (const part of pattern.slice(root.length).split(/[\\/]/)) {
    paths = paths.flatMap((folder) =>
      (WILDCARD.test(part) ? namesMatching(folder, part).sort() : [part]).map((name) => join(folder, name)),
    );
  }
  const found = paths.filter((path) => statOrNothing(path));
  return found.length > 0 ? found : [operand];
}
