import { parse } from 'smol-toml';
import { expect, test } from 'vitest';
import { corpusPath, corpusTest } from '../../support/corpus.ts';
import { AGENTS, CONFIG, makeWorld, roleToml } from '../../support/world.ts';

const FILE = `${AGENTS}/scout.toml`;
const BODY = 'Match `\\d+`.\n\n---\n\nSay """中文""".\n';
const subagent = (fields) => `---\nname: scout\n${fields}\n---\n\n${BODY}`;

corpusTest('installs a whole collection, which Codex then lists', async () => {
  const world = makeWorld();
  const { imported, codes } = await world.json(['import', corpusPath('voltagent'), '--drop-retired-models']);
  expect([imported.length, codes.includes('retired-model')]).toEqual([172, false]);
  expect((await world.spawn()).listed).toEqual(expect.arrayContaining(imported));
  expect((await world.json(['import', corpusPath('voltagent'), '--drop-retired-models'])).changes).toEqual([]);
});

test('copies the chosen roles byte for byte, and warns of a retired model', async () => {
  const text = `# mine\r\n${roleToml('scout', 'model = "gpt-5.4"')}`;
  const world = makeWorld({
    'project/in/a/x.toml': text,
    'project/in/y.toml': roleToml('y'),
    'project/in/z.toml': '=',
  });
  const { imported, codes } = await world.json(['import', 'in', '--role', 'scout']);
  expect([imported, codes, world.read(FILE)]).toEqual([['scout'], ['retired-model'], text]);
});

test('turns a Claude Code subagent into a role that spawns, and says what is left out', async () => {
  const fields = 'description: Finds issue #1\ntools: Read, Grep\nmodel: sonnet\neffort: high\ncolor: red';
  const world = makeWorld({
    'project/.claude/agents/a.md': subagent(fields),
    'project/.claude/agents/README.md': '# Hi',
  });
  const { findings } = await world.json(['import', '.claude']);
  expect(findings.map(({ code, line, message }) => [code, line, /`(\w+)`/.exec(message)[1]])).toEqual([
    ['not-carried-over', 4, 'tools'],
    ['not-carried-over', 5, 'model'],
    ['not-carried-over', 7, 'color'],
  ]);
  expect({ ...parse(world.read(FILE)) }).toEqual({
    name: 'scout',
    description: 'Finds issue #1',
    model_reasoning_effort: 'high',
    developer_instructions: BODY,
  });
  expect((await world.spawn(['scout'])).spawns[0].child.text).toContain(BODY.trim());
});

test.each([
  ['description: Use when: it hurts', 'Use when: it hurts'],
  [
    'description: Examples:\nuser: "Find it"\nassistant: On it\nmodel: inherit',
    'Examples:\nuser: "Find it"\nassistant: On it',
  ],
  ['description: Use it. Examples:\\n\\n<example>In C:\\new', 'Use it. Examples:\n\n<example>In C:\\new'],
  ['description: "In C:\\Users"', 'In C:\\Users'],
  ['description: >\n  Two\n  lines', 'Two lines'],
  ['description: "Quoted: yes"\ntools: *', 'Quoted: yes'],
])('reads the front matter %j', async (fields, description) => {
  const world = makeWorld({ 'project/a.md': subagent(fields) });
  await world.json(['import', 'a.md']);
  expect(parse(world.read(FILE)).description).toBe(description);
});

test.each([
  ['unknown-key', { 'project/in/b.toml': roleToml('b', 'colour = 1') }],
  ['invalid-value', { 'project/in/b.toml': roleToml('../../b') }],
  ['duplicate-role', { 'project/in/b.toml': roleToml('Scout') }],
  ['missing-field', { 'project/in/b.md': '---\nname: b\n---\nText' }],
  ['unsupported-effort', { 'project/in/b.toml': roleToml('b', 'model = "gpt-5.5"\nmodel_reasoning_effort = "max"') }],
])('installs nothing where one role has the fault %s', async (code, files) => {
  const world = makeWorld({ 'project/in/a.toml': roleToml(), ...files });
  const before = world.snapshot();
  expect(await world.json(['import', 'in'])).toMatchObject({ exitCode: 1, codes: [code] });
  expect(world.snapshot()).toEqual(before);
});

test("keeps the user's own role until --overwrite", async () => {
  const world = makeWorld({ 'project/a.toml': roleToml(), [FILE]: roleToml('scout', '# mine') });
  expect(await world.json(['import', 'a.toml'])).toMatchObject({ changes: [], codes: ['kept-yours'] });
  await world.json(['import', 'a.toml', '--overwrite']);
  expect(world.read(FILE)).toBe(roleToml());
});

test('declares the role for an old Codex', async () => {
  const world = makeWorld({ 'project/a.toml': roleToml() });
  await world.json(['import', 'a.toml', '--codex-version', '0.104.0']);
  expect(parse(world.read(CONFIG))).toMatchObject({ agents: { scout: { config_file: 'agents/scout.toml' } } });
});

test.each([
  [['gone'], 'missing-file'],
  [['notes.md'], 'not-a-role'],
  [['.git'], 'not-a-role'],
  [['a.toml', '--role', 'scuot'], 'role-not-found'],
])('refuses %j', async (args, code) => {
  const world = makeWorld({ 'project/notes.md': '# Notes', 'project/a.toml': roleToml() });
  expect(await world.json(['import', ...args])).toMatchObject({ exitCode: 1, codes: [code] });
});
