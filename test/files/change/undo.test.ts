import { chmodSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { create, installRole } from '../../support/flags.ts';
import { AGENTS, CONFIG, makeWorld, roleToml, WINDOWS } from '../../support/world.ts';

const SCOUT = { [`${AGENTS}/scout.toml`]: roleToml() };

test.skipIf(WINDOWS)(
  'writes through a linked config, keeps its mode, and backs it up for the owner alone',
  async () => {
    const world = makeWorld({
      ...SCOUT,
      'dotfiles/codex.toml': '# mine\n',
      [CONFIG]: { symlink: '$ROOT/dotfiles/codex.toml' },
    });
    chmodSync(world.path('dotfiles/codex.toml'), 0o640);
    const before = world.snapshot();
    const { changes } = await world.json(installRole());
    expect(world.snapshot()[CONFIG]).toBe(before[CONFIG]);
    expect(world.read('dotfiles/codex.toml')).toContain('[agents.scout]');
    expect(statSync(world.path(CONFIG)).mode & 0o777).toBe(0o640);
    const [{ backup }] = changes;
    expect(backup).toMatch(/\.codex\/rolecast\/backups\/\d{8}T\d{6}\.\d{3}Z\//);
    expect(readFileSync(backup, 'utf8')).toBe('# mine\n');
    expect([backup, dirname(backup)].map((path) => statSync(path).mode & 0o777)).toEqual([0o600, 0o700]);
    await world.json(['undo']);
    expect(world.snapshot()).toEqual(before);
  },
);

test.each([[['setup']], [create()], [installRole({ 'role-name': 'b', 'role-config-file': 'b.toml' })]])(
  'a repeat changes nothing and makes no backup: %j',
  async (args) => {
    const world = makeWorld({ 'project/b.toml': 'developer_instructions = "x"' });
    await world.json(args);
    expect(await world.json(args)).toMatchObject({ ok: true, changes: [] });
    expect(readdirSync(world.path('home/.codex/rolecast/backups'))).toHaveLength(1);
  },
);

test('a dry run shows a diff and writes nothing at all', async () => {
  const world = makeWorld();
  const { stdout } = await world.run(create({ 'dry-run': true }));
  expect(stdout).toContain('+name = "scout"');
  expect(readdirSync(world.place.codexHome)).toEqual([]);
});

test('undo walks back change by change, and takes away the folders that were made', async () => {
  const world = makeWorld();
  await world.json(create({ scope: 'project' }));
  await world.json(['setup']);
  await world.json(['undo']);
  expect([world.exists('home/.codex/AGENTS.md'), world.exists('project/.codex/agents/scout.toml')]).toEqual([
    false,
    true,
  ]);
  await world.json(['undo']);
  expect(world.exists('project/.codex')).toBe(false);
  expect(await world.json(['undo'])).toMatchObject({ exitCode: 1, codes: ['nothing-to-undo'] });
});

test('undo takes a chosen change, and an undo can be undone', async () => {
  const world = makeWorld();
  await world.json(create());
  await world.json(create({ 'role-name': 'later' }));
  const ids = async () => (await world.json(['undo', '--list'])).backups.map(({ id }) => id);
  await world.json(['undo', (await ids())[1]]);
  expect(readdirSync(world.path(AGENTS))).toEqual(['later.toml']);
  await world.json(['undo', (await ids())[0]]);
  expect(readdirSync(world.path(AGENTS))).toEqual(['later.toml', 'scout.toml']);
  expect((await world.json(['undo', '../x'])).codes).toEqual(['nothing-to-undo']);
});

test('undo refuses an edited file, and --force backs the edit up', async () => {
  const world = makeWorld({ ...SCOUT, [CONFIG]: '# old\n' });
  await world.json(installRole());
  world.write({ [CONFIG]: '# edited\n' });
  expect(await world.json(['undo'])).toMatchObject({ exitCode: 1, codes: ['edited-since'], changes: [] });
  const { changes } = await world.json(['undo', '--force']);
  expect([world.read(CONFIG), readFileSync(changes[0].backup, 'utf8')]).toEqual(['# old\n', '# edited\n']);
});

const STORED = 'home/.codex/rolecast/backups/20260101T000000.000Z';
const journal = (world, version) =>
  JSON.stringify({
    version,
    id: '20260101T000000.000Z',
    command: 'install-role',
    createdFolders: [],
    files: [{ path: world.path(CONFIG), before: { copy: 'b', mode: 0o600 }, after: { copy: 'a' } }],
  });

test('a backup in format 1 opens, and a newer one is refused', async () => {
  const world = makeWorld({ [CONFIG]: '# new\n', [`${STORED}/b`]: '# old\n', [`${STORED}/a`]: '# new\n' });
  world.write({ [`${STORED}/journal.json`]: journal(world, 2) });
  expect((await world.json(['undo'])).codes).toEqual(['newer-format']);
  world.write({ [`${STORED}/journal.json`]: journal(world, 1) });
  await world.json(['undo']);
  expect(world.read(CONFIG)).toBe('# old\n');
});
