import { chmodSync, rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { linkScript } from '../../scripts/shell/link-script.ts';
import { installCopy, paste, userEnv } from '../support/shells.ts';
import { LAUNCHER, makeWorld, runProgram, WINDOWS } from '../support/world.ts';

const BIN = 'home/.local/bin';
const LINK = `${BIN}/rolecast`;
const SETUP = ['setup', '--link', '--no-roles'];

const linkCodes = ({ codes }) => codes.filter((code) => code.startsWith('link-'));

async function setUpFrom(world, launcher, env = userEnv(world, BIN)) {
  return (await runProgram(process.execPath, [launcher, ...SETUP], { cwd: world.place.cwd, env })).stdout;
}

describe.skipIf(WINDOWS)('setup --link', () => {
  test('gives a command that hints use, that outlives an update of the skill, and that can undo itself', async () => {
    const world = makeWorld();
    const folder = "home/my skills/it's $here";
    const env = userEnv(world, BIN);
    expect(await setUpFrom(world, installCopy(world, folder))).toContain('`rolecast undo`');
    rmSync(world.path(folder), { recursive: true });
    chmodSync(installCopy(world, folder), 0o644);
    expect(await paste('sh', 'rolecast show "no such"', world, { env })).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(/`no such`[^]*`rolecast list`/),
    });
    expect(await paste('sh', 'rolecast undo', world, { env })).toMatchObject({ exitCode: 0 });
    expect(world.exists('home/.local')).toBe(false);
  });

  test('falls back on the Node of PATH when its own is gone', async () => {
    const world = makeWorld({ script: linkScript('/no/such/node', LAUNCHER) });
    expect((await paste('sh', 'sh ../script --version', world)).stdout).toMatch(/^\d+\.\d+/);
  });

  test('is repeatable, has a dry run, and is taken back by --remove, but not by that of a project', async () => {
    const world = makeWorld();
    const before = world.snapshot();
    expect((await world.json([...SETUP, '--dry-run'])).changes.map(({ path }) => path)).toContain(world.path(LINK));
    expect(world.snapshot()).toEqual(before);
    await world.json(SETUP);
    expect((await world.json(SETUP)).changes).toEqual([]);
    await world.json(['setup', '--remove', '--scope', 'project']);
    expect(world.exists(LINK)).toBe(true);
    await world.json(['setup', '--remove']);
    expect(world.snapshot()).toEqual(before);
  });

  test('takes over the link of another copy, and says when that is in the cache of npx', async () => {
    const world = makeWorld();
    expect(await setUpFrom(world, installCopy(world, 'home/.npm/_npx/1f/node_modules/rolecast'))).toContain(
      'link-temporary',
    );
    expect(await setUpFrom(world, LAUNCHER)).toContain('updated ~/.local/bin/rolecast');
    expect(world.read(LINK)).toContain(LAUNCHER);
  });

  test.for([
    ['a file', { [LINK]: '#!/bin/sh\necho mine\n' }],
    ['an empty file', { [LINK]: '' }],
    ['a link', { [LINK]: { symlink: '$ROOT/other' }, other: 'mine' }],
    ['a broken link', { [LINK]: { symlink: '$ROOT/gone' } }],
    ['a folder', { [`${LINK}/file`]: 'mine' }],
  ])('leaves %s of that name alone, and so does --remove', async ([, files]) => {
    const world = makeWorld(files);
    const before = world.snapshot();
    expect(await world.json(SETUP)).toMatchObject({ exitCode: 1, codes: expect.arrayContaining(['link-taken']) });
    expect(await world.json(['setup', '--remove'])).toMatchObject({ ok: true, codes: [] });
    expect(world.snapshot()).toEqual(before);
  });

  test("keeps the user's own link to this copy, and our script once they have edited it", async () => {
    const linked = makeWorld({ [LINK]: { symlink: LAUNCHER } });
    expect([(await linked.json(SETUP)).ok, (await linked.json(['setup', '--remove'])).ok]).toEqual([true, true]);
    expect(linked.snapshot()[LINK]).toBe(`-> ${LAUNCHER}`);

    const world = makeWorld();
    await world.json(SETUP);
    const edited = world.read(LINK).replace('\n', '\nexport MINE=1\n');
    world.write({ [LINK]: edited });
    await world.json(SETUP);
    expect((await world.json(['setup', '--remove'])).codes).toEqual(['kept-yours']);
    expect(world.read(LINK)).toBe(edited);
  });

  test('says when the folder is off PATH, with a line that puts it there, or when another comes first', async () => {
    const world = makeWorld({ 'other/rolecast': '#!/bin/sh\n' });
    chmodSync(world.path('other/rolecast'), 0o755);
    const { findings } = await world.json(SETUP, { env: userEnv(world) });
    const [, line] = /`(.+)`/.exec(findings.find(({ code }) => code === 'link-off-path').hint);
    expect((await paste('sh', `${line}; rolecast --version`, world)).exitCode).toBe(0);
    expect(linkCodes(await world.json(SETUP, { env: userEnv(world, BIN, 'other') }))).toEqual([]);
    expect(linkCodes(await world.json(SETUP, { env: userEnv(world, 'other', BIN) }))).toEqual(['link-shadowed']);
  });

  test('writes nothing where a file stands in place of the folder', async () => {
    const world = makeWorld({ 'home/.local': 'mine' });
    const before = world.snapshot();
    const { exitCode, findings } = await world.json(SETUP);
    expect([exitCode, findings.at(-1).file, world.snapshot()]).toEqual([1, world.path('home/.local'), before]);
    expect((await world.json(['setup', '--remove'])).ok).toBe(true);
  });
});
