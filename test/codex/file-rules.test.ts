import { chmodSync } from 'node:fs';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { withoutDeniedParents } from '../../scripts/codex/app-server/denied-parents.ts';
import { accessAt, FILE_ACCESS, intersectRules, READ_ALL, staysWithin } from '../../scripts/codex/file-rules.ts';
import { SEEDED } from '../support/generate.ts';
import { makeWorld, WINDOWS } from '../support/world.ts';

const FOLDERS = ['a', 'a/b', 'a/b/c', 'a/.git', 'd'];
const rank = (access) => FILE_ACCESS.indexOf(access);

function inTree(check) {
  const world = makeWorld({
    ...Object.fromEntries(FOLDERS.map((folder) => [`${folder}/file`, ''])),
    link: { symlink: '$ROOT/a/b' },
    up: { symlink: '$ROOT' },
  });
  const paths = [':root', ...[...FOLDERS, 'link'].map((folder) => world.path(folder))];
  const rules = fc.uniqueArray(
    fc.record({ path: fc.constantFrom(...paths), access: fc.constantFrom(...FILE_ACCESS) }),
    { selector: ({ path }) => path },
  );
  const files = FOLDERS.map((folder) => world.path(`${folder}/file`));
  fc.assert(
    fc.property(rules, rules, (left, right) => void check(left, right, files)),
    SEEDED,
  );
}

test.skipIf(WINDOWS)('an intersection gives each file the lesser of two accesses', () => {
  inTree((left, right, files) => {
    const both = intersectRules(left, right);
    const lesser = (file) => Math.min(rank(accessAt(left, file)), rank(accessAt(right, file)));
    expect(files.map((file) => rank(accessAt(both, file)))).toEqual(files.map(lesser));
    expect([staysWithin(both, left), staysWithin(both, right)]).toEqual([true, true]);
  });
});

test.skipIf(WINDOWS)('rules without denied parents give each file the same access', () => {
  inTree((rules, _, files) => {
    const turned = withoutDeniedParents(rules);
    expect(files.map((file) => accessAt(turned, file))).toEqual(files.map((file) => accessAt(rules, file)));
  });
});

test('a glob that is denied on one side stays denied', () => {
  const glob = { path: '/a/**/*.env', access: 'deny', glob: true };
  expect(intersectRules([READ_ALL], [READ_ALL, glob])).toEqual([READ_ALL, glob]);
  expect(staysWithin([READ_ALL], [READ_ALL, glob])).toBe(false);
});

test.skipIf(WINDOWS)(
  "another program's temporary files are not opened, as they may be gone when a command starts",
  () => {
    const world = makeWorld({
      'tmp/denied/project/a': '',
      'tmp/passing/a': '',
      'tmp/node/bin/node': '',
      'lasting/a': '',
    });
    chmodSync(world.path('tmp'), 0o1777);
    vi.stubEnv('PATH', world.path('tmp/node/bin'));
    onTestFinished(() => vi.unstubAllEnvs());
    const rules = withoutDeniedParents([
      { path: ':root', access: 'read' },
      { path: world.path('tmp/denied'), access: 'deny' },
      { path: world.path('tmp/denied/project'), access: 'read' },
    ]);
    const paths = ['tmp/passing', 'tmp/node', 'lasting', 'tmp/denied/project'];
    expect(paths.map((path) => accessAt(rules, world.path(path)))).toEqual(['deny', 'read', 'read', 'read']);
  },
);
