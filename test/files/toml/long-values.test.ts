import { parse } from 'smol-toml';
import { expect, test } from 'vitest';
import { editToml } from '../../../scripts/files/toml/edit.ts';
import { hideSecrets } from '../../../scripts/files/toml/hide-secrets.ts';
import { lineOf } from '../../../scripts/files/toml/locations.ts';
import { parseToml } from '../../../scripts/files/toml/parse.ts';
import { create } from '../../support/flags.ts';
import { AGENTS, makeWorld } from '../../support/world.ts';

const long = (piece) => piece.repeat(Math.ceil(300_000 / piece.length));

test.each([
  ['a basic string', `"${long('a\\"#😀')}"`],
  ['a literal string', `'${long('a\\"#')}'`],
  ['a multi-line string', `"""${long('a ""\\" \'\r\n')}"""""`],
  ['a multi-line literal', `'''${long("a'' \\\n")}''''`],
  ['a string in a list', `["${long('a')}"]`],
  ['a string in an inline table', `{ a = """${long('a\n')}""" }`],
  ['a list', `[${long('"an item of a list, and not a short one",')}]`],
  ['a comment', `1 # ${long('"a ')}`],
])('an edit goes round %s of 300 KB', (_, value) => {
  const toml = parseToml(`# it's "here\nbig = ${value}\n[t]\nx = 1\n`, 'a.toml');
  expect(editToml(toml, [{ path: ['t', 'x'], value: 2n }]).text === toml.text.replace('x = 1', 'x = 2')).toBe(true);
  expect(editToml(toml, [{ path: ['big'] }]).text).toBe(`# it's "here\n[t]\nx = 1\n`);
  expect(lineOf(toml, ['t', 'x'])).toBe(toml.text.split('\n').length - 1);
  expect(hideSecrets(toml.text).length).toBeLessThan(100);
});

test('a key that is too long for the parser is refused by name', () => {
  const toml = parseToml(`"${long('a')}" = 1\nx = 1\n`, 'a.toml');
  expect(() => editToml(toml, [{ path: ['x'], value: 2n }])).toThrow('too long');
});

test('a prompt of 1 MB is previewed, updated and removed', async () => {
  const prompt = 'Check it.\n'.repeat(100_000).trim();
  const world = makeWorld({ 'project/prompt.md': prompt });
  const big = { 'developer-instructions': undefined, 'developer-instructions-file': 'prompt.md' };
  await world.json(create(big));
  for (const args of [
    ['import', world.path(AGENTS), '--scope', 'project', '--dry-run'],
    ['remove', 'scout', '--dry-run'],
    create({ ...big, description: 'New', 'update-existing': true }),
  ]) {
    const { ok, changes } = await world.json(args);
    expect([ok, changes.length], args[0]).toEqual([true, 1]);
  }
  const role = parse(world.read(`${AGENTS}/scout.toml`));
  expect([role.description, role.developer_instructions.trim() === prompt]).toEqual(['New', true]);
});
