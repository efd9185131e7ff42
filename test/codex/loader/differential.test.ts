// ROLECAST_SETUPS and ROLECAST_SEED ask for a longer or another run.
import { expect, test } from 'vitest';
import { measuredCodex } from '../../../scripts/codex/binary/installation.ts';
import { NEWEST_MEASURED } from '../../../scripts/codex/binary/versions.ts';
import { isListed } from '../../../scripts/codex/loader/load-config.ts';
import { BUILT_IN_ROLES } from '../../../scripts/codex/loader/subagent-tools.ts';
import { Draft } from '../../../scripts/files/change/draft.ts';
import { predict } from '../../../scripts/roles/doctor/diagnose.ts';
import { SEEDED } from '../../support/generate.ts';
import { generateSetUps } from '../../support/set-ups.ts';
import { makeWorld } from '../../support/world.ts';

const setUps = generateSetUps(
  Number(process.env.ROLECAST_SETUPS ?? 36),
  Number(process.env.ROLECAST_SEED ?? SEEDED.seed),
);

test.each(setUps)('doctor and the real Codex agree on set-up %#', async ({ files, cwd }) => {
  const world = makeWorld(files);
  world.place.cwd = world.path(cwd);
  const { loaded } = predict(world.place, measuredCodex(NEWEST_MEASURED), new Draft());
  const roles = loaded.roles.filter(isListed);
  const { parent, listed, spawns } = await world.spawn(
    roles.map(({ name }) => name),
    { settings: ['agents.max_threads=20'] },
  );
  const custom = (names) => names.filter((name) => !BUILT_IN_ROLES.includes(name)).sort();
  const origin = (text = '') => /You come from <(.*)>/.exec(text)?.[1];
  expect(
    {
      starts: parent !== undefined,
      listed: custom(listed),
      spawned: spawns.map(({ child }) => child && { from: origin(child.text) }),
    },
    JSON.stringify({ cwd, files, answers: spawns.map(({ answer }) => answer) }, null, 1),
  ).toEqual({
    starts: loaded.starts,
    listed: custom(roles.map(({ name }) => name)),
    spawned: roles.map(({ status, toml }) => (status === 'ok' ? { from: origin(toml?.text) } : undefined)),
  });
});
