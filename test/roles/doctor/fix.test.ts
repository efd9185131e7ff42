import { expect, test } from 'vitest';
import { sampleRows } from '../../support/tier.ts';
import { AGENTS, CONFIG, makeWorld, roleToml, TRUSTED } from '../../support/world.ts';

const FILE = `${AGENTS}/scout.toml`;
const BARE = 'developer_instructions = "Cite files."\n';
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
const declared = (line) => `[agents.scout]\ndescription = "Finds things"\n${line}\n`;

test.each([
  ['a wrong key', { [FILE]: roleToml('scout', 'reasoning_effort = "high" # why\n') }],
  ['a narrow sandbox under a wrong key', { [FILE]: roleToml('scout', 'sandbox = "read-only"') }],
  ['instructions under a key that does nothing', { [FILE]: roleToml().replace('developer_', '') }],
  ['a missing name', { [FILE]: roleToml().replace(/^name.*\n/, '') }],
  ['a path from another machine', { [FILE]: BARE, [CONFIG]: declared("config_file = 'D:\\old\\scout.toml'") }],
  ['a wrong key in a declaration', { [FILE]: BARE, [CONFIG]: declared('configFile = "agents/scout.toml"') }],
  [
    "a path from the project's root",
    {
      [CONFIG]: TRUSTED,
      'project/.codex/config.toml': declared('config_file = ".codex/agents/scout.toml"'),
      'project/.codex/agents/scout.toml': BARE,
    },
  ],
  ['a linked file', { [FILE]: { symlink: '$ROOT/dotfiles/a.toml' }, 'dotfiles/a.toml': roleToml() }],
  ['a UTF-16 role', { [FILE]: utf16(roleToml()) }],
  ['a UTF-16 config', { [FILE]: roleToml(), [CONFIG]: utf16('model = "gpt-5.5"\r\n') }],
  ['the deprecated flag', { [FILE]: roleToml(), [CONFIG]: '# mine\n[features]\nmulti_agent = true\n' }],
  [
    'several faults at once',
    {
      [FILE]: { symlink: '$ROOT/dotfiles/a.toml' },
      'dotfiles/a.toml': utf16('descripton = "x"\nprompt = "Cite files."\n'),
    },
  ],
])('mends %s as one change, and the role then spawns', async (_, files) => {
  sampleRows(2);
  const world = makeWorld(files);
  const before = world.snapshot();
  expect((await world.run(['doctor'])).stdout).toContain('doctor --fix');
  expect(await world.json(['doctor', '--fix', '--dry-run'])).toMatchObject({ ok: true, roles: [{ status: 'ok' }] });
  expect(world.snapshot()).toEqual(before);

  const { ok, codes } = await world.json(['doctor', '--fix']);
  expect([ok, codes.includes('mended'), codes.includes('partly-mended')]).toEqual([true, true, false]);
  const { spawns, warnings } = await world.spawn(['scout']);
  expect([spawns[0].child?.text.includes('Cite files.'), warnings]).toEqual([true, []]);

  expect((await world.json(['doctor', '--fix'])).changes).toEqual([]);
  await world.json(['undo']);
  expect(world.snapshot()).toEqual(before);
});

test('renames a key and nothing else', async () => {
  const world = makeWorld({ [FILE]: roleToml('scout', "  'reasoning-effort'='high' # why\r\n") });
  await world.json(['doctor', '--fix']);
  expect(world.read(FILE)).toBe(roleToml('scout', "  model_reasoning_effort='high' # why\r\n"));
});

test.each([
  ['widen a sandbox', { [FILE]: roleToml('scout', 'sandbox = "danger-full-access"') }],
  ['switch on the network', { [FILE]: roleToml('scout', 'sandbox_workspace_write.network_acess = true') }],
  ['grant trust', { 'project/.codex/agents/scout.toml': roleToml() }],
  ['pick a model', { [FILE]: roleToml('scout', 'model = "gpt-5.4"') }],
  ['switch subagents on', { [CONFIG]: 'features.multi_agent = false' }],
  ['choose between two values', { [FILE]: roleToml('scout', 'effort = "low"\nreasoning = "high"') }],
  ['hide a role that works', { [FILE]: roleToml(), [`${AGENTS}/a.toml`]: roleToml().replace('name', 'nmae') }],
  ['stop Codex with a list for a text', { [CONFIG]: declared('configFile = ["a"]') }],
  [
    'choose between two files',
    { [CONFIG]: declared('config_file = "x.toml"'), [`${AGENTS}/a/x.toml`]: 'x = 1', [`${AGENTS}/b/x.toml`]: 'x = 1' },
  ],
])('does not %s', async (_, files) => {
  const world = makeWorld(files);
  const before = world.snapshot();
  const { changes, codes } = await world.json(['doctor', '--fix']);
  expect([changes, codes.includes('mended'), world.snapshot()]).toEqual([[], false, before]);
});

test('does not call a role mended while it still fails', async () => {
  const world = makeWorld({ [FILE]: roleToml('scout', 'effort = "high"\ncolour = "red"') });
  const { exitCode, codes } = await world.json(['doctor', '--fix']);
  expect([exitCode, codes.slice(0, 2)]).toEqual([1, ['partly-mended', 'unknown-key']]);
});
