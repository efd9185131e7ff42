// One writer at a time, with real processes and real signals.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { removeSync } from 'fs-extra/esm';
import { parse } from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { applyPlan } from '../../../scripts/files/change/apply.ts';
import { Draft } from '../../../scripts/files/change/draft.ts';
import { withLock } from '../../../scripts/files/change/lock.ts';
import { ownerState } from '../../../scripts/files/lock/owner.mjs';
import { create, installRole } from '../../support/flags.ts';
import { runSabotaged, stopAt } from '../../support/sabotage.ts';
import { SLOW } from '../../support/tier.ts';
import { AGENTS, CONFIG, makeWorld, roleToml, WINDOWS } from '../../support/world.ts';

const ROUNDS = Number(process.env.ROLECAST_LOCK_ROUNDS ?? (SLOW ? 6 : 1));
const STATE = 'home/.codex/rolecast';
const OLD_CODEX = { 'codex-version': '0.104.0' };
// For an old Codex, `create` makes a folder and a file, and edits the config.
const CHANGE = create(OLD_CODEX);
const START = { [CONFIG]: '# mine\n' };
/** The role's file is in place, and the config is not. */
const HALF_WAY = { only: '^renameSync .*config\\.toml$', step: 1 };
const NAMES = Array.from({ length: 20 }, (_, index) => `role${index}`);
const OWN_ROLES = Object.fromEntries(NAMES.map((name) => [`own/${name}.toml`, roleToml(name)]));
const NEW_PIDS = ['unshare', '--pid', '--fork', '--mount-proc'];
const canUnshare = spawnSync(NEW_PIDS[0], [...NEW_PIDS.slice(1), 'true']).status === 0;

const claims = (world) => readdirSync(world.path(STATE)).filter((name) => name.startsWith('claim.'));
const declared = (world) => Object.keys(parse(world.read(CONFIG)).agents ?? {}).sort();
const age = (world, name, seconds) => utimesSync(world.path(`${STATE}/${name}`), 0, Date.now() / 1000 - seconds);
const install = (world, name) =>
  world.json(installRole({ ...OLD_CODEX, 'role-name': name, 'role-config-file': world.path(`own/${name}.toml`) }), {
    ownProcess: true,
  });

async function expectTwentyInstalls(world) {
  const runs = NAMES.map((name) => install(world, name));
  const results = await Promise.all(runs);
  expect(results.filter(({ exitCode, changes }) => exitCode !== 0 || changes.length !== 1)).toEqual([]);
  expect(declared(world).filter((name) => name !== 'scout')).toEqual(NAMES.toSorted());
  expect(readdirSync(world.path(STATE))).toEqual(['backups']);
  return results;
}

describe.skipIf(WINDOWS)('a writer is killed in mid-change, and 20 start at once', () => {
  test.each(Array.from({ length: ROUNDS }, (_, round) => round))('round %i', async (round) => {
    const world = makeWorld({ ...START, ...OWN_ROLES });
    // A stride that shares no factor with the number of steps reaches each of them in turn.
    const step = 3 + ((13 + round * 7) % 30);
    expect((await runSabotaged(world, CHANGE, { fault: 'SIGKILL', step })).signal).toBe('SIGKILL');
    // Renewed again and again, the dead claim never expires: whoever waited for it would wait for ever.
    const [dead] = claims(world);
    const renewing = setInterval(() => {
      if (claims(world).includes(dead)) utimesQuietly(world.path(`${STATE}/${dead}`));
    }, 200);
    const results = await expectTwentyInstalls(world).finally(() => clearInterval(renewing));

    const wasMade = declared(world).includes('scout');
    expect(world.exists(`${AGENTS}/scout.toml`)).toBe(wasMade);
    expect(results.filter(({ codes }) => codes.includes('recovered')).length).toBeLessThanOrEqual(1);
    expect(readdirSync(world.path(`${STATE}/backups`))).toHaveLength(20 + Number(wasMade));
    expect(Object.keys(world.snapshot()).filter((file) => file.endsWith('.tmp'))).toEqual([]);
  });
});

function utimesQuietly(path) {
  try {
    utimesSync(path, new Date(), new Date());
  } catch {
    // A waiter has just removed it.
  }
}

describe.skipIf(WINDOWS)('a stopped writer', () => {
  test('keeps its lock however old, while `list` reads on and another writer waits', async () => {
    const world = makeWorld({ ...START, ...OWN_ROLES });
    const writer = await stopAt(world, CHANGE, HALF_WAY);
    for (const name of [...claims(world), 'lock']) age(world, name, 3600);
    const second = install(world, 'role0');
    const list = await world.json(['list']);
    expect([list.exitCode, list.codes, world.read(CONFIG)]).toEqual([0, ['locked'], START[CONFIG]]);
    expect((await writer.resume()).exitCode).toBe(0);
    expect(await second).toMatchObject({ exitCode: 0, codes: expect.not.arrayContaining(['locked', 'recovered']) });
    expect(declared(world)).toEqual(['role0', 'scout']);
  });

  test.each([
    ['create', CHANGE, START],
    ['remove', ['remove', 'scout', '--codex-version', '0.177.3'], { ...START, [`${AGENTS}/scout.toml`]: roleToml() }],
  ])('that loses its lock at any step of `%s` writes nothing more, and says so', async (_, args, files) => {
    const outcomes = new Set();
    for (let step = 3; ; step += 1) {
      const world = makeWorld(files);
      const old = world.snapshot();
      const writer = await stopAt(world, args, { step });
      if (!writer) break;
      // As a waiter does with a claim that it cannot see and that has expired.
      for (const name of claims(world)) removeSync(world.path(`${STATE}/${name}`));
      const write = () => {
        const draft = new Draft();
        draft.write(world.path('other.txt'), 'x');
        return draft.plan();
      };
      await applyPlan(write, { stateFolder: world.path(STATE), command: 'other', dryRun: false });
      const taken = world.snapshot();
      const { exitCode, stdout } = await writer.resume();
      expect(world.snapshot(), `step ${step}`).toEqual(taken);
      const wasMade = Object.keys(taken).length !== Object.keys(old).length + 1;
      expect([exitCode, world.exists(`${STATE}/pending`)], `step ${step}`).toEqual([wasMade ? 0 : 1, false]);
      outcomes.add(wasMade ? 'made' : JSON.parse(stdout).findings.at(-1).code);
    }
    expect([...outcomes].sort()).toEqual(['lock-lost', 'made']);
  });
});

test.skipIf(WINDOWS).each(['SIGINT', 'SIGTERM', 'SIGHUP'])(
  '%s rolls the change back and leaves no lock',
  async (fault) => {
    const world = makeWorld(START);
    const old = world.snapshot();
    const { signal } = await runSabotaged(world, CHANGE, { fault, only: '^renameSync .*scout\\.toml$', step: 1 });
    expect([signal, world.snapshot()]).toEqual([fault, old]);
    expect(readdirSync(world.path(STATE), { recursive: true })).toEqual(['backups']);
  },
);

test.skipIf(WINDOWS)("a plan drawn on a dead writer's half-made change is drawn again", async () => {
  const world = makeWorld(START);
  await runSabotaged(world, CHANGE, { fault: 'SIGKILL', ...HALF_WAY });
  const role = world.read(`${AGENTS}/scout.toml`);
  const sameRole = () => {
    const draft = new Draft();
    draft.write(world.path(`${AGENTS}/scout.toml`), role);
    return draft.plan();
  };
  expect(sameRole().changes).toEqual([]);
  const { changes } = await applyPlan(sameRole, { stateFolder: world.path(STATE), command: 'x', dryRun: false });
  expect(changes).toMatchObject([{ action: 'create' }]);
});

test('two holders in one process take turns', async () => {
  const world = makeWorld();
  const events = [];
  const hold = () =>
    withLock(world.path(STATE), async (lock) => {
      events.push('in');
      await lock.checkpoint();
      events.push('out');
    });
  await Promise.all([hold(), hold(), hold()]);
  expect(events.join()).toBe('in,out,in,out,in,out');
});

test.skipIf(!canUnshare)('a writer killed in a container is waited for only until its lease ends', async () => {
  const world = makeWorld(START);
  // The shell is pid 1 there, which no signal from inside would end.
  const wrapper = [...NEW_PIDS, 'sh', '-c', '"$@"; true', 'sh'];
  await runSabotaged(world, CHANGE, { fault: 'SIGKILL', ...HALF_WAY }, { wrapper });
  const [claim] = claims(world);
  expect(ownerState(claim)).toBe('unknown');
  age(world, claim, 60);
  expect((await world.json(['list'])).codes).toEqual(['recovered']);
  expect(world.exists(`${AGENTS}/scout.toml`)).toBe(false);
});

describe('beside rolecast 0.1.0, whose lock is an empty folder', () => {
  test('a lock left behind is taken over by 20 at once', async () => {
    const world = makeWorld({ ...START, ...OWN_ROLES });
    mkdirSync(world.path(`${STATE}/lock`), { recursive: true });
    age(world, 'lock', 9);
    expect(await expectTwentyInstalls(world)).toHaveLength(20);
  });

  test('a fresh lock is waited for', async () => {
    const world = makeWorld();
    mkdirSync(world.path(`${STATE}/lock`), { recursive: true });
    const events = [];
    const waiter = withLock(world.path(STATE), () => events.push('ours'));
    await sleep(200);
    rmdirSync(world.path(`${STATE}/lock`));
    events.push('released');
    await waiter;
    expect(events).toEqual(['released', 'ours']);
  });

  test('it can neither make nor remove its lock while we hold ours', async () => {
    const world = makeWorld();
    const lock = world.path(`${STATE}/lock`);
    await withLock(world.path(STATE), () => {
      expect(() => mkdirSync(lock)).toThrow('EEXIST');
      expect(() => rmdirSync(lock)).toThrow(/ENOTDIR|ENOENT/);
    });
    expect(world.exists(`${STATE}/lock`)).toBe(false);
  });

  test('its `pending` is rolled back, with its staged files', async () => {
    const id = '20260101T000000.000Z';
    const world = makeWorld({ ...START, [`${AGENTS}/a.toml`]: 'new', 'home/.codex/.rolecast-1.tmp': '# new\n' });
    const files = [
      { path: world.path(`${AGENTS}/a.toml`), before: null, after: { copy: '0-after' } },
      { path: world.path(CONFIG), before: { copy: '1-before' }, after: { copy: '1-after' } },
    ];
    const journal = { version: 1, id, command: 'create', createdFolders: [world.path(AGENTS)], files };
    const stored = {
      'journal.json': JSON.stringify(journal),
      '0-after': 'new',
      '1-before': '# mine\n',
      '1-after': '# new\n',
    };
    for (const [name, text] of Object.entries(stored)) world.write({ [`${STATE}/backups/${id}/${name}`]: text });
    world.write({ [`${STATE}/pending`]: id });
    mkdirSync(world.path(`${STATE}/lock`));
    age(world, 'lock', 60);
    expect((await world.json(['undo', '--list'])).codes).toEqual(['recovered']);
    expect(readdirSync(world.place.codexHome, { recursive: true }).sort()).toEqual([
      'config.toml',
      'rolecast',
      join('rolecast', 'backups'),
    ]);
  });
});

test.each(['', '..', 'junk'])('a `pending` that reads %j costs no backup', async (text) => {
  const world = makeWorld();
  await world.json(CHANGE);
  world.write({ [`${STATE}/pending`]: text });
  expect((await world.json(['undo', '--list'])).backups).toHaveLength(1);
  expect(readdirSync(world.path(STATE))).toEqual(['backups']);
});
