import fc from 'fast-check';
import { expect, test } from 'vitest';
import { measuredCodex } from '../../../scripts/codex/binary/installation.ts';
import { Draft } from '../../../scripts/files/change/draft.ts';
import { planInstall } from '../../../scripts/roles/edit/install.ts';
import { planRemove } from '../../../scripts/roles/edit/remove.ts';
import { create, installRole, writeRole } from '../../support/flags.ts';
import { configText, SEEDED } from '../../support/generate.ts';
import { skipInQuickTier } from '../../support/tier.ts';
import { AGENTS, CONFIG, makeWorld, roleToml, TRUSTED } from '../../support/world.ts';

const FILE = `${AGENTS}/scout.toml`;
const BARE = 'developer_instructions = "Cite files."\n';
const declare = (name, file = 'agents/scout.toml') => `[agents.${name}]\ndescription = "x"\nconfig_file = "${file}"\n`;

test('install then remove is the identity on generated configs', () => {
  const world = makeWorld({ 'own/scout.toml': BARE });
  const input = { name: 'scout', description: 'x', file: world.path('own/scout.toml'), multiAgent: 'leave' };
  const property = fc.property(configText, (text) => {
    world.write({ [CONFIG]: Buffer.from(text) });
    const target = { place: world.place, scope: 'global', codex: measuredCodex('0.177.3'), draft: new Draft() };
    expect(planInstall(input, target).changes).toHaveLength(1);
    expect(planRemove('scout', target).changes).toEqual([]);
  });
  fc.assert(property, SEEDED);
});

test.each(['0.177.3', '0.104.0'])('create then remove leaves nothing behind on %s', async (version) => {
  const world = makeWorld();
  const before = world.snapshot();
  await world.json(create({ 'codex-version': version }));
  expect((await world.json(['remove', 'scout', '--codex-version', version])).ok).toBe(true);
  expect(world.snapshot()).toEqual(before);
});

test("keeps the neighbours' comments, and can be undone", async () => {
  const [above, below] = [
    'model = "gpt-5.5" # pinned\n\n',
    '\n# About the next one\n[agents.other]\ndescription = "y"\n',
  ];
  const world = makeWorld({ [CONFIG]: above + declare('scout') + below, [FILE]: BARE });
  const before = world.snapshot();
  await world.json(['remove', 'scout']);
  expect([world.read(CONFIG), world.exists(FILE)]).toEqual([above + below.trimStart(), false]);
  await world.json(['undo']);
  expect(world.snapshot()).toEqual(before);
});

test.each([
  ['another role uses', { [CONFIG]: declare('scout') + declare('other'), [FILE]: BARE }, FILE],
  [
    'another role links to',
    {
      [CONFIG]: declare('scout') + declare('other', 'l.toml'),
      [FILE]: BARE,
      'home/.codex/l.toml': { symlink: 'agents/scout.toml' },
    },
    FILE,
  ],
  ["is the user's own", { [CONFIG]: declare('scout', '~/mine.toml'), 'home/mine.toml': BARE }, 'home/mine.toml'],
  ['a link leads to', { [FILE]: { symlink: '$ROOT/mine.toml' }, 'mine.toml': roleToml() }, 'mine.toml'],
])('keeps a file that %s', async (_, files, kept) => {
  const world = makeWorld(files);
  await world.json(['remove', 'scout']);
  const { roles } = await world.json(['list']);
  expect([roles.some(({ name, status }) => name === 'scout' && status === 'ok'), world.exists(kept)]).toEqual([
    false,
    true,
  ]);
});

test('deletes a file elsewhere if rolecast wrote it', async () => {
  const world = makeWorld();
  await world.json(writeRole());
  await world.json(installRole({ 'role-config-file': 'scout.toml' }));
  await world.json(['remove', 'scout']);
  expect(world.exists('project/scout.toml')).toBe(false);
});

test('works on one scope, and names the other', async () => {
  // The hint would repeat the --codex-version that the quick tier adds.
  skipInQuickTier();
  const world = makeWorld({ [CONFIG]: TRUSTED, 'project/.codex/agents/scout.toml': roleToml() });
  expect(await world.json(['remove', 'scout'])).toMatchObject({
    exitCode: 1,
    findings: [{ hint: expect.stringContaining(' remove scout --scope project`') }],
  });
  world.write({ [FILE]: roleToml() });
  expect((await world.json(['remove', 'scout', '--scope', 'project'])).codes).toEqual(['still-defined']);
  expect(world.exists(FILE)).toBe(true);
});
