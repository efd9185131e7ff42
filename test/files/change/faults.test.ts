import { parse } from 'smol-toml';
import { expect, test } from 'vitest';
import { create } from '../../support/flags.ts';
import { runSabotaged } from '../../support/sabotage.ts';
import { slowTierOnly } from '../../support/tier.ts';
import { AGENTS, CONFIG, makeWorld } from '../../support/world.ts';

// For an old Codex, `create` makes a folder and a file, and edits the config.
const CHANGE = create({ 'codex-version': '0.104.0' });
const START = { [CONFIG]: '# mine\nmodel = "gpt-5.5"\n' };

test.each([
  ['a kill', { fault: 'SIGKILL' }],
  ['a full disk', { fault: 'ENOSPC' }],
  ['a disk that stays full', { fault: 'ENOSPC', lasting: true }],
  ['a denied write', { fault: 'EACCES' }],
])('%s at each step leaves the old state or the new one, by the next command', async (_, plan) => {
  slowTierOnly(plan.fault !== 'SIGKILL' && !plan.lasting);
  const finished = makeWorld(START);
  const old = finished.snapshot();
  await finished.json(CHANGE);
  const seen = new Set();
  for (let step = 1; ; step += 1) {
    const world = makeWorld(START);
    const { struck, exitCode, stdout } = await runSabotaged(world, CHANGE, { ...plan, step });
    if (!struck) break;
    const reported = plan.fault === 'SIGKILL' ? undefined : JSON.parse(stdout).findings.at(-1)?.code;
    expect([undefined, 'write-failed', 'read-only'], `step ${step}`).toContain(reported);
    const next = await world.json(['undo', '--list']);
    next.codes.forEach((code) => seen.add(code));
    const isNew = next.backups.length === 1;
    expect(world.snapshot(), `step ${step}, ${struck}`).toEqual(isNew ? finished.snapshot() : old);
    if (plan.fault !== 'SIGKILL') seen.add((exitCode === 0) === isNew ? 'truthful' : `wrong exit code at step ${step}`);
  }
  const needsRecovery = plan.fault === 'SIGKILL' || plan.lasting;
  expect([...seen].sort()).toEqual(
    [needsRecovery && 'recovered', plan.fault !== 'SIGKILL' && 'truthful'].filter(Boolean),
  );
});

test("an editor's save at any step before the last rename is kept", async () => {
  slowTierOnly();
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

test('recovery leaves alone a file that was edited after the kill', async () => {
  slowTierOnly();
  for (let step = 1; ; step += 1) {
    const world = makeWorld(START);
    expect((await runSabotaged(world, CHANGE, { fault: 'SIGKILL', step })).struck).toBeDefined();
    if (world.read(CONFIG) === START[CONFIG]) continue;
    world.write({ [CONFIG]: '# theirs\n' });
    expect((await world.json(['undo', '--list'])).codes).toEqual(['recovered', 'edited-since']);
    expect([world.read(CONFIG), world.exists(`${AGENTS}/scout.toml`)]).toEqual(['# theirs\n', false]);
    return;
  }
});
