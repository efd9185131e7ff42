import fc from 'fast-check';
import { getStaticTOMLValue, parseTOML } from 'toml-eslint-parser';
import { expect, test } from 'vitest';
import { confirmEdits } from '../../../scripts/files/toml/confirm.ts';
import { editToml, newToml } from '../../../scripts/files/toml/edit.ts';
import { lineOf } from '../../../scripts/files/toml/locations.ts';
import { parseToml } from '../../../scripts/files/toml/parse.ts';
import { anyText, configText, SEEDED } from '../../support/generate.ts';

const edit = (text, ...edits) => editToml(parseToml(text, 'config.toml'), edits).text;
const DESCRIPTION = { path: ['agents', 'scout', 'description'], value: 'D' };
const FILE = { path: ['agents', 'scout', 'config_file'], value: 'f' };

test.each([
  ['an empty file', '', '[agents.scout]\ndescription = "D"\n'],
  ['no final newline', 'a = 1 # c', 'a = 1 # c\n\n[agents.scout]\ndescription = "D"'],
  ['a mark and CRLF', '\uFEFFa = 1\r\n', '\uFEFFa = 1\r\n\r\n[agents.scout]\r\ndescription = "D"\r\n'],
  ['a header', "[agents.'scout'] # c\n[b]\n", '[agents.\'scout\'] # c\ndescription = "D"\n[b]\n'],
  ['an old value', "[agents.scout]\ndescription  =  '''x'''  # c\n", '[agents.scout]\ndescription  =  "D"  # c\n'],
  ['dotted keys', '[agents]\n  scout.x = 1\ny = 2\n', '[agents]\n  scout.x = 1\n  scout.description = "D"\ny = 2\n'],
  ['an inline table', 'agents = { max_depth = 1 }\n', 'agents = { max_depth = 1, scout.description = "D" }\n'],
  ['a nested inline table', 'agents = {scout={x=1}}', 'agents = {scout={x=1, description = "D"}}'],
  ['the same value in other quotes', "agents.scout.description = 'D'", "agents.scout.description = 'D'"],
])('sets a key in %s', (_, before, after) => {
  expect(edit(before, DESCRIPTION)).toBe(after);
});

test('puts a top-level key above the tables', () => {
  expect(edit('# c\n[a]\n', { path: ['x'], value: true })).toBe('x = true\n# c\n[a]\n');
  expect(edit('y = 1\n\n[a]\n', { path: ['x'], value: true })).toBe('y = 1\nx = true\n\n[a]\n');
});

test.each([
  [
    '# a\n[agents.a]\nx = 1\n\n[agents.scout]\nx = 1\n\n# b\n[agents.b]\n',
    '# a\n[agents.a]\nx = 1\n\n# b\n[agents.b]\n',
  ],
  ['[agents.scout]\nx = 1\n[b]\n[agents.scout.more]\ny = 1\n', '[b]\n'],
  ['[agents]\nscout.x = 1\n# keep\nmax_depth = 1\nscout.y = 2\n', '[agents]\n# keep\nmax_depth = 1\n'],
  ['agents = { scout = { x = 1 }, b = 2 }', 'agents = { b = 2 }'],
  ['agents = {\n  a = 1, # keep\n  scout.x = 1,\n}', 'agents = {\n  a = 1, # keep\n  \n}'],
])('removes a table and keeps its neighbours: %j', (before, after) => {
  expect(edit(before, { path: ['agents', 'scout'] })).toBe(after);
});

test('renames a key wherever it is spelt', () => {
  expect(edit('[mcp.a]\nx = 1 # c\n[mcp.b]\n', { path: ['mcp'], renameTo: 'mcp_servers' })).toBe(
    '[mcp_servers.a]\nx = 1 # c\n[mcp_servers.b]\n',
  );
});

test('refuses to put a key into what is not a table', () => {
  expect(() => edit('[[agents]]\n', DESCRIPTION)).toThrow('`agents` is not a table');
});

test('the second parser stops an edit that changed another key', () => {
  const before = parseToml('a = 1\n', 'config.toml');
  expect(() => confirmEdits(before, [{ path: ['b'], value: 2n }], 'a = 1.0\nb = 2\n')).toThrow('more than was meant');
});

test('adding and removing a table gives back the same bytes', () => {
  fc.assert(
    fc.property(configText, (text) => {
      expect(edit(edit(text, DESCRIPTION, FILE), { path: ['agents', 'scout'] })).toBe(text);
    }),
    SEEDED,
  );
});

test('any text survives as instructions, for a parser that is not ours', () => {
  fc.assert(
    fc.property(anyText, (value) => {
      const { text } = newToml('role.toml', [
        { path: ['developer_instructions'], value },
        { path: ['description'], value },
      ]);
      expect({ ...getStaticTOMLValue(parseTOML(text, { tomlVersion: '1.0' })) }).toEqual({
        developer_instructions: value,
        description: value,
      });
    }),
    { ...SEEDED, numRuns: 1000 },
  );
});

test('finds the line of a key, not of its look-alike in a string', () => {
  const toml = parseToml('a = """\nmodel = 1\n"""\nmodel = 2\n[t]\nmodel = 3\n', 'f');
  expect([['model'], ['t', 'model'], ['t', 'absent']].map((path) => lineOf(toml, path))).toEqual([4, 6, 5]);
});
