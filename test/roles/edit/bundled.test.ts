import { cpSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../../../scripts/files/package-path.ts';
import { bundledRoles } from '../../../scripts/roles/edit/bundled.ts';
import { skipInQuickTier } from '../../support/tier.ts';
import { AGENTS, CONFIG, makeWorld, roleToml, runProgram } from '../../support/world.ts';

const REVIEWER = `${AGENTS}/reviewer.toml`;

test('the seven roles pin no model, are cheap to list, and do not delegate', () => {
  expect(bundledRoles()).toHaveLength(7);
  for (const { description, text } of bundledRoles()) {
    expect(Buffer.byteLength(description)).toBeLessThanOrEqual(160);
    expect(text).not.toMatch(/^model/m);
    expect(text).toMatch(/Scope:[^]*\nDo\n[^]*\nDo not\n[^]*Spawn or delegate[^]*\nDeliver\n/);
  }
});

test.each([
  ['a file of that name', { [REVIEWER]: roleToml('mine') }],
  ['a role of that name', { [`${AGENTS}/a.toml`]: roleToml('reviewer') }],
  ['a declaration', { [CONFIG]: '[agents.reviewer]\ndescription = "Mine"\n' }],
])("keeps the user's own, given %s, until --overwrite", async (_, files) => {
  const world = makeWorld(files);
  const install = ['install-agent-roles', '--role', 'Reviewer'];
  expect(await world.json(install)).toMatchObject({ ok: true, changes: [], codes: ['kept-yours'] });
  expect(await world.json([...install, '--overwrite'])).toMatchObject({ ok: true, findings: [] });
  expect((await world.spawn(['reviewer'])).spawns[0].child.text).toContain('who will be paged');
});

test("a project's copy does not hide the user's global role", async () => {
  const world = makeWorld({ [REVIEWER]: roleToml('reviewer') });
  await world.json(['install-agent-roles', '--scope', 'project']);
  expect(readdirSync(world.path('project/.codex/agents'))).toHaveLength(6);
});

test.each([
  ['0.177.3', {}],
  ['0.104.0', {}],
  ['0.104.0', { [CONFIG]: '# mine\r\nmodel = "x"', 'home/.codex/AGENTS.md': 'Be brief.' }],
])('on %s, setup --remove gives back what there was: %j', async (version, files) => {
  const world = makeWorld(files);
  const before = world.snapshot();
  expect((await world.json(['setup', '--codex-version', version])).changes.length).toBeGreaterThan(7);
  await world.json(['setup', '--remove', '--codex-version', version]);
  expect(world.snapshot()).toEqual(before);
});

test('setup --remove keeps what the user has changed', async () => {
  const world = makeWorld();
  await world.json(['setup']);
  const gate = world.read('home/.codex/AGENTS.md').replace('Before ', 'Just before ');
  world.write({ [REVIEWER]: `${world.read(REVIEWER)}# mine\n`, 'home/.codex/AGENTS.md': gate });
  expect((await world.json(['setup', '--remove'])).codes).toEqual(['kept-yours', 'kept-yours']);
  expect([readdirSync(world.path(AGENTS)), world.read('home/.codex/AGENTS.md')]).toEqual([['reviewer.toml'], gate]);
});

test('a later release updates the roles that an earlier one installed', async () => {
  skipInQuickTier();
  const world = makeWorld();
  for (const part of ['scripts', 'agents', 'templates', 'dist', 'package.json'])
    cpSync(packagePath(part), world.path(`old/${part}`), { recursive: true });
  world.write({ 'old/agents/categories/02-review/reviewer.toml': roleToml('reviewer') });
  await runProgram(process.execPath, [world.path('old/scripts/rolecast.mjs'), 'setup'], { env: world.env });
  expect(world.read(REVIEWER)).toBe(roleToml('reviewer'));
  expect((await world.json(['setup'])).changes).toMatchObject([{ action: 'update', path: world.path(REVIEWER) }]);
});

test('a removal says what stays, and an import can still be undone by the command that it printed', async () => {
  const world = makeWorld({ 'project/a.md': '---\nname: helper\ndescription: Helps\n---\nHelp.' });
  const before = world.snapshot();
  await world.run(['setup']);
  const [, id] = /undo (\S+)` reverses/.exec((await world.run(['import', 'a.md'])).stdout);
  expect((await world.run(['setup', '--remove'])).stdout).toMatch(/1 role that you made[^]*Backups[^]*rolecast itself/);
  await world.run(['undo', id]);
  expect(world.snapshot()).toEqual(before);
});
