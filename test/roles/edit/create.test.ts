import { lstatSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readTemplate, templateNames } from '../../../scripts/roles/edit/templates.ts';
import { create } from '../../support/flags.ts';
import { AGENTS, CONFIG, makeWorld, roleToml, TRUSTED } from '../../support/world.ts';

const SCOUT = `${AGENTS}/scout.toml`;

test('with no terminal, names every missing input and writes nothing', async () => {
  const world = makeWorld();
  const before = world.snapshot();
  const { exitCode, findings } = await world.json(['create', '--model', 'inherit']);
  expect([exitCode, findings[0].message]).toEqual([
    2,
    'Missing: --role-name, --scope, --description, --reasoning, --developer-instructions.',
  ]);
  expect(world.snapshot()).toEqual(before);
});

test.each(['../x', 'a/b', 'a\\b', '.hidden', 'enabled', 'max_threads', 'nul', 'a\x1b[2J', 'x'.repeat(65)])(
  'refuses the name %j',
  async (name) => {
    expect(await makeWorld().json(create({ 'role-name': name }))).toMatchObject({ exitCode: 2, changes: [] });
  },
);

test('a role that would fail validation is not written', async () => {
  const world = makeWorld();
  expect(await world.json(create({ model: 'gpt-5.5', reasoning: 'max' }))).toMatchObject({
    exitCode: 1,
    codes: ['unsupported-effort'],
  });
  expect(world.exists(AGENTS)).toBe(false);
});

test('warns of a replaced built-in role and of an untrusted project', async () => {
  const result = await makeWorld().json(create({ 'role-name': 'explorer', scope: 'project' }));
  expect(result).toMatchObject({ ok: true, codes: ['replaces-built-in', 'untrusted-project'] });
});

test('changes a role only with --update-existing, and keeps its declaration in step', async () => {
  const declaration = (text) => `[agents.scout]\ndescription = "${text}" # why\nconfig_file = "./roles/s.toml"\n`;
  const world = makeWorld({
    [CONFIG]: declaration('Finds things'),
    'home/.codex/roles/s.toml': `# mine\n${roleToml()}`,
  });
  expect((await world.json(create({ description: 'New' }))).codes).toEqual(['role-exists']);
  await world.json([
    'create',
    '--scope',
    'global',
    '--role-name',
    'scout',
    '--update-existing',
    '--description',
    'New',
  ]);
  expect(world.read('home/.codex/roles/s.toml')).toBe(`# mine\n${roleToml().replace('Finds things', 'New')}`);
  expect([world.read(CONFIG), world.exists(SCOUT)]).toEqual([declaration('New'), false]);
});

test("never writes over another role's file", async () => {
  const world = makeWorld({ [SCOUT]: roleToml('other') });
  expect((await world.json(create({ 'update-existing': true }))).codes).toEqual(['file-taken']);
});

test('an update turns a linked role file into a regular one, and undo links it again', async () => {
  const world = makeWorld({ 'dotfiles/scout.toml': roleToml(), [SCOUT]: { symlink: '$ROOT/dotfiles/scout.toml' } });
  const before = world.snapshot();
  await world.json(create({ 'update-existing': true, reasoning: 'low' }));
  expect([lstatSync(world.path(SCOUT)).isFile(), world.read('dotfiles/scout.toml')]).toEqual([true, roleToml()]);
  await world.json(['undo']);
  expect(world.snapshot()).toEqual(before);
});

test.each([
  ['newer', ''],
  ['older', 'model = "gpt-5.5"\n'],
])('its spawn call works with the %s tools, and awkward text reaches the child', async (_, config) => {
  const text = '- Match \\d+ in C:\\new, """quoted""" and \'\'\'so\'\'\'\n\t中文 $(id) `x`"';
  const world = makeWorld({ [CONFIG]: config + TRUSTED });
  const { spawn } = await world.json(
    create({
      'role-name': 'api-Scout',
      scope: 'project',
      model: 'gpt-6-sol',
      reasoning: 'xhigh',
      'developer-instructions': text,
    }),
  );
  const [{ child }] = (await world.spawn([spawn])).spawns;
  expect(child.body).toMatchObject({ model: 'gpt-6-sol', reasoning: { effort: 'xhigh' } });
  expect(child.text).toContain(text);
});

test('every template loads in Codex, as it is and through create', async () => {
  const names = templateNames();
  expect(names).toEqual(['frontend-architecture', 'full', 'minimal', 'restricted']);
  const world = makeWorld(
    Object.fromEntries(names.map((name) => [`${AGENTS}/${name}.toml`, readFileSync(readTemplate(name).file)])),
  );
  for (const template of names) {
    await world.json(
      create({ 'role-name': `my-${template}`, template, description: undefined, 'developer-instructions': undefined }),
    );
  }
  const { spawns, warnings } = await world.spawn([...names, ...names.map((name) => `my-${name}`)], {
    settings: ['agents.max_threads=8'],
  });
  expect(warnings).toEqual([]);
  spawns.forEach(({ child }, index) =>
    expect(child.text).toContain(readTemplate(names[index % 4]).data.developer_instructions.trim()),
  );
});

test.each([
  ['Scout', 'scout'],
  ['\u00c9clair', 'e\u0301clair'],
])('warns that %s and %s are one file on macOS and Windows', async (first, second) => {
  const world = makeWorld();
  expect((await world.json(create({ 'role-name': first }))).codes).toEqual([]);
  const isOneFileHere = world.exists(`${AGENTS}/${second}.toml`);
  expect((await world.json(create({ 'role-name': second }))).codes).toEqual([
    isOneFileHere ? 'file-taken' : 'case-collision',
  ]);
});

test('a role with limits is offered the route on which they hold', async () => {
  const world = makeWorld();
  const ending = async (name, more) =>
    (await world.run(create({ 'role-name': name, ...more }))).stdout.trim().split('\n').slice(-2).join('\n');
  expect(await ending('plain')).toMatch(/spawn_agent\(.*\)$/);
  expect(await ending('writer', { 'sandbox-mode': 'workspace-write' })).toMatch(/hold in a terminal/);
  expect(await ending('reader', { 'sandbox-mode': 'read-only' })).toMatch(
    /setup --enforce.*\n +run_role\(\{"role":"reader"/,
  );
  await world.run(['setup', '--enforce']);
  expect(await ending('offline', { 'web-search': 'disabled' })).toMatch(/no restart:\n +run_role/);
});
