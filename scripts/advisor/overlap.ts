// Whether two entries of `relevant_paths` can name the same file. In doubt they can: a missed clash costs work.
import { join, parse, sep } from 'node:path';
import { realPath, resolveUserPath } from '../files/paths.ts';
import { statOrNothing } from '../files/read.ts';
import { attempt } from '../findings/findings.ts';

const WILDCARD = /[*?[\]{}]/;
const MAX_ALTERNATIVES = 64;

/** A name, or the fixed text before and after its wildcards. */
type Segment = { name: string } | { prefix: string; suffix: string; anyDepth: boolean };

export interface Claim {
  /** The real path up to the first wildcard. */
  base: string;
  segments: Segment[];
  /** False for a folder, which covers everything below it. */
  namesFiles: boolean;
}

/** macOS and Windows do not tell case apart, and a repository travels between systems. */
function fold(name: string): string {
  return name.normalize('NFC').toLowerCase();
}

function toSegment(text: string): Segment {
  const pieces = fold(text).split(WILDCARD);
  if (pieces.length === 1) return { name: fold(text) };
  return { prefix: pieces[0] ?? '', suffix: pieces.at(-1) ?? '', anyDepth: /\*\*|[{}]/.test(text) };
}

/** Braces beyond the limit stay, and count as a wildcard of any depth. */
function expandBraces(path: string): string[] {
  let paths = [path];
  for (;;) {
    const next = paths.flatMap((each) => {
      const match = /\{([^{}]*,[^{}]*)\}/.exec(each);
      return match?.[1]?.split(',').map((choice) => each.replace(match[0], () => choice.trim())) ?? [each];
    });
    if (next.length === paths.length || next.length > MAX_ALTERNATIVES) return paths;
    paths = next;
  }
}

function toClaim(cwd: string, path: string): Claim {
  const absolute = resolveUserPath(cwd, path);
  let base = parse(absolute).root;
  const rest = absolute.slice(base.length).split(sep).filter(Boolean);
  // A name that exists is no pattern, as with the folder `[id]` of a web framework.
  while (rest[0] !== undefined && (!WILDCARD.test(rest[0]) || statOrNothing(join(base, rest[0])))) {
    base = join(base, rest.shift() ?? '');
  }
  const real = attempt([], () => realPath(base)) ?? base;
  const fixed = real.split(sep).filter(Boolean);
  return {
    base: real,
    segments: [...fixed.map((name) => ({ name: fold(name) })), ...rest.map(toSegment)],
    namesFiles: rest.length > 0 ? /\.\w+$/.test(path) : statOrNothing(real)?.isFile() === true,
  };
}

/** Backslashes are read as separators, and `:12-30` or `#L12` after a file is dropped. */
export function claimsOf(cwd: string, path: string): Claim[] {
  const plain = path.replaceAll('\\', '/').replace(/(:\d+([-:]\d+)?|#L\d+(-L?\d+)?)$/, '');
  return expandBraces(plain).map((each) => toClaim(cwd, each));
}

function canMatch(a: Segment, b: Segment): boolean {
  if ('name' in a) return 'name' in b ? a.name === b.name : a.name.startsWith(b.prefix) && a.name.endsWith(b.suffix);
  if ('name' in b) return canMatch(b, a);
  const prefixesAgree = a.prefix.startsWith(b.prefix) || b.prefix.startsWith(a.prefix);
  return prefixesAgree && (a.suffix.endsWith(b.suffix) || b.suffix.endsWith(a.suffix));
}

export function overlap(a: Claim, b: Claim): boolean {
  const [lastA, lastB] = [a.segments.at(-1), b.segments.at(-1)];
  if (a.namesFiles && b.namesFiles && lastA && lastB && !canMatch(lastA, lastB)) return false;
  for (let depth = 0; ; depth += 1) {
    const [left, right] = [a.segments[depth], b.segments[depth]];
    if ([left, right].some((segment) => segment && 'anyDepth' in segment && segment.anyDepth)) return true;
    if (!left || !right) return left === right || !(left ? b : a).namesFiles;
    if (!canMatch(left, right)) return false;
  }
}
