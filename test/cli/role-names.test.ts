// Names that only `import` or a user's own hand can give a role.
import { expect, test } from 'vitest';
import { create, installRole, writeRole } from '../support/flags.ts';
import { oddRole } from '../support/shells.ts';
import { AGENTS, CONFIG, makeWorld } from '../support/world.ts';

const update = (name) => [
  'create',
  '--scope',
  'global',
  '--role-name',
  name,
  '--update-existing',
  '--reasoning',
  'low',
];

test.each(['C# Helper', '../up', 'con'])(
  'the imported role %s can be updated, rewritten and declared',
  async (name) => {
    const world = makeWorld({ 'project/a.md': `---\nname: "${name}"\ndescription: Helps\n---\nHelp.` });
    const [{ path: file }] = (await world.json(['import', 'a.md'])).changes;
    expect(await world.json(update(name))).toMatchObject({ ok: true, changes: [{ path: file, action: 'update' }] });
    expect(world.read(file)).toContain('model_reasoning_effort = "low"');
    expect(await world.json(writeRole({ 'role-name': name, output: file }))).toMatchObject({ ok: true });
    const declare = installRole({ 'role-name': name, 'role-config-file': file, description: undefined });
    expect(await world.json(declare)).toMatchObject({ ok: true, changes: [{ path: world.path(CONFIG) }] });
    expect((await world.json(['list'])).roles).toMatchObject([{ name, status: 'ok' }]);
  },
);

test('no new role gets such a name, in the other scope either', async () => {
  const world = makeWorld({ [`${AGENTS}/a.toml`]: oddRole('C# Helper'), 'project/b.toml': 'model = "gpt-5.5"' });
  for (const args of [
    create({ 'role-name': 'F# Helper', 'update-existing': true }),
    create({ 'role-name': 'C# Helper', 'update-existing': true, scope: 'project' }),
    installRole({ 'role-name': 'F# Helper', 'role-config-file': 'b.toml' }),
    writeRole({ 'role-name': 'F# Helper' }),
  ])
    expect(await world.json(args)).toMatchObject({ exitCode: 2, changes: [] });
});

test('a role that is named like a setting of [agents] is updated, but never declared', async () => {
  const world = makeWorld({ [`${AGENTS}/a.toml`]: oddRole('enabled') });
  const declare = installRole({ 'role-name': 'enabled', 'role-config-file': world.path(`${AGENTS}/a.toml`) });
  expect((await world.json(declare)).exitCode).toBe(2);
  expect((await world.json(update('enabled').concat('--codex-version', '0.110.0'))).exitCode).toBe(2);
  expect([(await world.json(update('enabled'))).ok, world.exists(CONFIG)]).toEqual([true, false]);
});
