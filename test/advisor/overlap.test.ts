import { expect, test } from 'vitest';
import { claimsOf, overlap } from '../../scripts/advisor/overlap.ts';
import { makeWorld } from '../support/world.ts';

test.each([
  ['src', 'src/a.ts', true],
  ['.', 'docs/new.md', true],
  ['./src/../src/a.ts', 'src\\a.ts', true],
  ['$ROOT/project/src', 'src/', true],
  ['SRC/A.ts', 'src/a.ts', true],
  ['caf\u00e9', 'cafe\u0301/menu', true],
  ['link/new.ts', 'src', true],
  ['src/a.ts:10-20', 'src/a.ts#L40', true],
  ['src/*.ts', 'src/a.ts', true],
  ['**/*.test.ts', 'src', true],
  ['src/a*', 'src/*b', true],
  ['{src,lib}/x', 'lib', true],
  ['app/[id]', 'app/[id]/page.tsx', true],
  ['app/[new]/page.tsx', 'app/[new]', true],
  ['src', 'src2', false],
  ['src/a.ts', 'src/b.ts', false],
  ['src/*.ts', 'src/*.css', false],
  ['src/*.ts', 'src/deep/a.ts', false],
  ['**/*.md', 'src/a.ts', false],
  ['src/**', 'test/**', false],
  ['{src,lib}/x', 'test', false],
  ['app/[id]', 'app/about', false],
])('%s and %s overlap: %s', (left, right, expected) => {
  const world = makeWorld({
    'project/src/a.ts': '',
    'project/app/[id]/page.tsx': '',
    'project/link': { symlink: '$ROOT/project/src' },
  });
  const [a, b] = [left, right].map((path) => claimsOf(world.place.cwd, path.replace('$ROOT', world.root)));
  const any = (these, those) => these.some((one) => those.some((other) => overlap(one, other)));
  expect([any(a, b), any(b, a)]).toEqual([expected, expected]);
});
