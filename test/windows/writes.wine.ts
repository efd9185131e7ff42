// Files that are in use, and the lock.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, openSync, readdirSync, renameSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { withLock } from '../../scripts/files/change/lock.ts';
import { retryWhileInUse } from '../../scripts/files/in-use.ts';
import { acquireClaim } from '../../scripts/files/lock/claim.mjs';
import { ownerState } from '../../scripts/files/lock/owner.mjs';
import { installRole } from '../support/flags.ts';
import { CONFIG, makeWorld, roleToml } from '../support/world.ts';

/** libuv's flag for a file that no other program may open. Node has no name for it. */
const EXCLUSIVE = 0x10000000;
const STATE = 'home/.codex/rolecast';
const install = (name) => installRole({ 'role-name': name, 'role-config-file': `${name}.toml` });
const claimsIn = (world) => readdirSync(world.path(STATE)).filter((name) => name.startsWith('claim.'));

test.for([
  ['open', constants.O_RDONLY],
  ['open for itself alone', EXCLUSIVE],
])('a config.toml that another program holds %s is reported as in use', async ([, flags]) => {
  const world = makeWorld({ [CONFIG]: '# Mine\n', 'project/scout.toml': roleToml() });
  const before = world.snapshot();
  const held = openSync(world.path(CONFIG), flags);
  const result = await world.json(install('scout')).finally(() => closeSync(held));
  expect(result).toMatchObject({ exitCode: 1, findings: [{ code: 'file-in-use', file: world.path(CONFIG) }] });
  expect(world.snapshot()).toEqual(before);
  expect(await world.json(install('scout'))).toMatchObject({ exitCode: 0 });
});

test('a file that is held for a moment is replaced', () => {
  const world = makeWorld({ old: 'old', new: 'new' });
  const held = openSync(world.path('old'));
  let tries = 0;
  retryWhileInUse(world.path('old'), () => {
    if (++tries === 3) closeSync(held);
    renameSync(world.path('new'), world.path('old'));
  });
  expect([tries, world.read('old')]).toEqual([3, 'new']);
});

test('six writers that start at once all succeed', async () => {
  const names = [...'abcdef'];
  const world = makeWorld(Object.fromEntries(names.map((name) => [`project/${name}.toml`, roleToml(name)])));
  const results = await Promise.all(names.map((name) => world.json(install(name))));
  expect(results.filter(({ ok }) => !ok)).toEqual([]);
  expect(
    world
      .read(CONFIG)
      .match(/(?<=^\[agents\.)\w/gm)
      .sort(),
  ).toEqual(names);
  expect(claimsIn(world)).toEqual([]);
});

test("a live owner keeps the lock, and a killed one's claim is dead at once", async () => {
  const world = makeWorld({ [`${STATE}/x`]: '' });
  const module = new URL('../../scripts/files/lock/claim.mjs', import.meta.url);
  const script = `import(${JSON.stringify(module)}).then(async ({ acquireClaim }) => {
    const claim = await acquireClaim(process.argv[1], () => {});
    setInterval(() => claim.renew(), 200);
    console.log('held');
  })`;
  const owner = spawn(process.execPath, ['-e', script, world.path(STATE)]);
  onTestFinished(() => void owner.kill());
  await once(owner.stdout, 'data');
  const [claim] = claimsIn(world);
  const giveUp = () => {
    throw new Error('It is held.');
  };
  await expect(acquireClaim(world.path(STATE), giveUp)).rejects.toThrow('It is held.');
  owner.kill();
  await once(owner, 'close');
  expect(ownerState(claim)).toBe('dead');
  expect(await withLock(world.path(STATE), () => claimsIn(world))).not.toContain(claim);
});
