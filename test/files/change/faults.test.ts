import { existsSync, mkdirSync, utimesSync } from 'node:fs';
import { parse } from 'smol-toml';
import { expect, test } from 'vitest';
import { create, installRole } from '../../support/flags.ts';
import { runSabotaged } from '../../support/sabotage.ts';
import { AGENTS, CONFIG, makeWorld, roleToml } from '../../support/world.ts';

const LOCK = 'home/.codex/rolecast/lock';
// For an old Codex, `create` makes a folder and a file, and edits the config.
const CHANGE = create({ 'codex-version': '0.104.0' });
const START = { [CONFIG]: '# mine\nmodel = "gpt-5.5"\n' };

function ageLock(world) {
  if (existsSync(world.path(LOCK))) utimesSync(world.path(LOCK), 0, 0);
}

test.each([
  ['a kill', { fault: 'kill' }],
  ['a full disk', { fault: 'ENOSPC' }],
  ['a disk that stays full', { fault: 'ENOSPC', lasting: true }],
  ['a denied write', { fault: 'EACCES' }],
])('%s at each step leaves the old state or the new one, by the next command', async (_, plan) => {
  const finished = makeWorld(START);
  const old = finished.snapshot();
  await finished.json(CHANGE);
  const seen = new Set();
  for (let step = 1; ; step += 1) {
    const world = makeWorld(START);
    const { struck, exitCode, stdout } = await runSabotaged(world, CHANGE, { ...plan, step });
    if (!struck) break;
    const reported = plan.fault === 'kill' ? undefined : JSON.parse(stdout).findings.at(-1)?.code;
    expect([undefined, 'write-failed', 'read-only'], `step ${step}`).toContain(reported);
    ageLock(world);
    const next = await world.json(['undo', '--list']);
    next.codes.forEach((code) => seen.add(code));
    const isNew = next.backups.length === 1;
    expect(world.snapshot(), `step ${step}, ${struck}`).toEqual(isNew ? finished.snapshot() : old);
    if (plan.fault !== 'kill') seen.add((exitCode === 0) === isNew ? 'truthful' : `wrong exit code at step ${step}`);
  }
  const needsRecovery = plan.fault === 'kill' || plan.lasting;
  expect([...seen].sort()).toEqual([needsRecovery && 'recovered', plan.fault !== 'kill' && 'truthful'].filter(Boolean));
});

test("an editor's save at any step before the last rename is kept", async () => {
  let steps = 0;
  for (let step = 1; ; step += 1) {
    const world = makeWorld(START);
    const edit = { file: world.path(CONFIG), text: '# theirs\n' };
    const { struck, exitCode } = await runSabotaged(world, CHANGE, { step, edit });
    if (!struck) break;
    const text = world.read(CONFIG);
    expect([exitCode, parse(text).agents.scout.config_file], `step ${step}`).toEqual([0, 'agents/scout.toml']);
    if (!text.includes('# theirs')) steps += struck === 'renameSync' ? 1 : Infinity;
  }
  // No file system can compare and rename in one step.
  expect(steps).toBeLessThanOrEqual(1);
});

test('20 installs at once into one config all arrive', async () => {
  const names = Array.from({ length: 20 }, (_, index) => `role${index}`);
  const world = makeWorld({
    ...START,
    ...Object.fromEntries(names.map((name) => [`own/${name}.toml`, roleToml(name)])),
  });
  const install = (name) => installRole({ 'role-name': name, 'role-config-file': world.path(`own/${name}.toml`) });
  const results = await Promise.all(names.map((name) => world.json(install(name))));
  expect(results.map(({ exitCode }) => exitCode)).toEqual(names.map(() => 0));
  expect(Object.keys(parse(world.read(CONFIG)).agents).sort()).toEqual(names.toSorted());
  expect((await world.json(['undo', '--list'])).backups).toHaveLength(20);
});

test('a lock that nobody holds any more is taken over', async () => {
  const world = makeWorld(START);
  mkdirSync(world.path(LOCK), { recursive: true });
  const almostStale = new Date(Date.now() - 9_000);
  utimesSync(world.path(LOCK), almostStale, almostStale);
  expect([(await world.json(CHANGE)).exitCode, world.exists(LOCK)]).toEqual([0, false]);
});

test('recovery leaves alone a file that was edited after the kill', async () => {
  for (let step = 1; ; step += 1) {
    const world = makeWorld(START);
    expect((await runSabotaged(world, CHANGE, { fault: 'kill', step })).struck).toBeDefined();
    if (world.read(CONFIG) === START[CONFIG]) continue;
    world.write({ [CONFIG]: '# theirs\n' });
    ageLock(world);
    expect((await world.json(['undo', '--list'])).codes).toEqual(['recovered', 'edited-since']);
    expect([world.read(CONFIG), world.exists(`${AGENTS}/scout.toml`)]).toEqual(['# theirs\n', false]);
    return;
  }
});
