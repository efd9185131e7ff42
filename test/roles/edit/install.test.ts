import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { measuredCodex } from '../../../scripts/codex/binary/installation.ts';
import { applyPlan } from '../../../scripts/files/change/apply.ts';
import { Draft } from '../../../scripts/files/change/draft.ts';
import { planUndo } from '../../../scripts/files/change/undo.ts';
import { walkFiles } from '../../../scripts/files/walk.ts';
import { planInstall } from '../../../scripts/roles/edit/install.ts';
import { corpusPath, corpusTest } from '../../support/corpus.ts';
import { installRole } from '../../support/flags.ts';
import { AGENTS, CONFIG, makeWorld, roleToml, TRUSTED } from '../../support/world.ts';

const FILE = `${AGENTS}/scout.toml`;
const BARE = 'developer_instructions = "Cite files."\n';
const DECLARATION = '[agents.scout]\ndescription = "Finds things"\nconfig_file = "agents/scout.toml"\n';

test('declares a description and a file, and nothing else', async () => {
  const world = makeWorld({ [FILE]: BARE });
  expect(await world.json(installRole())).toMatchObject({ ok: true, findings: [] });
  expect(world.read(CONFIG)).toBe(DECLARATION);
});

test.each([
  [{ 'codex-version': '0.114.0' }, true],
  [{ 'codex-version': '0.114.0', 'disable-multi-agent': true }, false],
  [{ 'codex-version': '0.115.0' }, false],
  [{ 'enable-multi-agent': true }, true],
])('with %j the multi_agent flag is set: %s', async (choice, isSet) => {
  const world = makeWorld({ [FILE]: BARE });
  await world.json(installRole(choice));
  expect(world.read(CONFIG)).toBe(DECLARATION + (isSet ? '\n[features]\nmulti_agent = true\n' : ''));
});

test('overwrites nothing without --update-existing', async () => {
  const world = makeWorld({ [FILE]: BARE, [CONFIG]: DECLARATION, [`${AGENTS}/b.toml`]: roleToml('b') });
  expect((await world.json(installRole({ description: 'New' }))).codes).toEqual(['role-exists']);
  expect((await world.json(installRole({ 'role-name': 'b' }))).codes).toEqual(['role-exists']);
  await world.json(installRole({ description: 'New', 'update-existing': true }));
  expect(world.read(CONFIG)).toBe(DECLARATION.replace('Finds things', 'New'));
});

test("keeps the declaration in step with the file's own name and description", async () => {
  const world = makeWorld({ [FILE]: roleToml() });
  expect((await world.json(installRole({ 'role-name': 'finder' }))).codes).toEqual(['name-mismatch']);
  expect((await world.json(installRole({ description: 'New' }))).codes).toEqual(['description-mismatch']);
  await world.json(installRole({ description: 'New', 'update-existing': true }));
  expect([world.read(FILE), world.read(CONFIG)]).toEqual(
    [roleToml(), DECLARATION].map((text) => text.replace('Finds things', 'New')),
  );
});

test('refuses a role file that Codex would drop', async () => {
  const world = makeWorld({ [FILE]: `${BARE}effort = "high"\n` });
  expect((await world.json(installRole())).codes).toContain('unknown-key');
  expect(world.exists(CONFIG)).toBe(false);
});

test('leaves a config that does not parse alone, and gives line, column and cause', async () => {
  const world = makeWorld({ [FILE]: BARE, [CONFIG]: '[agents]\n\n[agents]\n' });
  const { findings, changes } = await world.json(installRole());
  expect(findings).toMatchObject([
    { code: 'invalid-toml', line: 3, message: expect.stringMatching(/line 3, column \d+: .*redefine/) },
  ]);
  expect(changes).toEqual([]);
});

test("installs into a repository's subfolder with a relative path, and Codex loads it there", async () => {
  const world = makeWorld({ [CONFIG]: TRUSTED, 'project/web/roles/scout.toml': BARE });
  await world.json(installRole({ scope: 'project', path: 'web', 'role-config-file': 'web/roles/scout.toml' }));
  expect(world.read('project/web/.codex/config.toml')).toContain('config_file = "../roles/scout.toml"');
  expect((await world.spawn(['scout'], { cwd: world.path('project/web') })).spawns[0].child.text).toContain(
    'Cite files.',
  );
});

test('a path in a linked config starts at the link, as Codex reads it', async () => {
  const world = makeWorld({ [FILE]: BARE, 'dotfiles/c.toml': '', [CONFIG]: { symlink: '$ROOT/dotfiles/c.toml' } });
  await world.json(installRole({ config: world.path(CONFIG) }));
  expect((await world.spawn(['scout'])).spawns[0].child.text).toContain('Cite files.');
});

corpusTest('every real config and every toml-test file keeps its bytes, and undo restores it', async () => {
  const configs = walkFiles(corpusPath('projects')).filter(
    (file) => /\.codex.config\.toml$/.test(file) && !file.includes('affaan-m'),
  );
  const files = [...configs, ...walkFiles(corpusPath('toml-test')).filter((file) => file.endsWith('.toml'))];
  expect(files.length).toBeGreaterThan(280);
  const world = makeWorld({ [FILE]: BARE });
  const options = { stateFolder: world.path('state'), command: 'install-role', dryRun: false };
  const input = {
    name: 'scout',
    description: 'Finds things',
    file: world.path(FILE),
    updateExisting: false,
    multiAgent: 'leave',
  };
  for (const file of files) {
    const original = readFileSync(file);
    world.write({ [CONFIG]: original });
    await applyPlan(
      () =>
        planInstall(input, {
          place: world.place,
          scope: 'global',
          codex: measuredCodex('0.177.3'),
          draft: new Draft(),
        }),
      options,
    );
    const edited = readFileSync(world.path(CONFIG));
    expect(edited.subarray(0, original.length).equals(original), file).toBe(true);
    expect(edited.subarray(original.length).toString().replaceAll('\r', '').trim(), file).toBe(DECLARATION.trim());
    await applyPlan(() => planUndo(options.stateFolder, undefined, false), options);
    expect(readFileSync(world.path(CONFIG)).equals(original), file).toBe(true);
  }
});
