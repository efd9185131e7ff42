import { expect, test } from 'vitest';
import { expandWildcards } from '../../../scripts/cli/input/wildcards.ts';
import { makeWorld } from '../../support/world.ts';

const FILES = [
  'b.yaml',
  'A.YAML',
  '.hidden.yaml',
  'ayaml',
  'a.yaml.bak',
  '[x] (1).md',
  'one/c.md',
  'two/c.md',
  'two/d.md',
];

test.for([
  ['*.yaml', ['A.YAML', 'b.yaml']],
  ['?.yaml', ['A.YAML', 'b.yaml']],
  ['.*.yaml', ['.hidden.yaml']],
  ['[x] (?).*', ['[x] (1).md']],
  ['*/c.md', ['one/c.md', 'two/c.md']],
  ['../project/t*/*', ['two/c.md', 'two/d.md']],
])('%s is expanded', ([pattern, names]) => {
  const world = makeWorld(Object.fromEntries(FILES.map((name) => [`project/${name}`, ''])));
  expect(expandWildcards(pattern, world.place.cwd)).toEqual(names.map((name) => world.path(`project/${name}`)));
});

test.for(['plain.yaml', '*.none', 'missing/*.yaml', 'https://example.com/a.git?b'])('%s stays as typed', (operand) => {
  expect(expandWildcards(operand, makeWorld({ 'project/b.yaml': '' }).place.cwd)).toEqual([operand]);
});
