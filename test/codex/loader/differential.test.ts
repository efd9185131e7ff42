// ROLECAST_SETUPS and ROLECAST_SEED ask for a longer or another run.
import { expect, test, vi } from 'vitest';
import { measuredCodex } from '../../../scripts/codex/binary/installation.ts';
import { NEWEST_MEASURED } from '../../../scripts/codex/binary/versions.ts';
import { isListed, loadConfig } from '../../../scripts/codex/loader/load-config.ts';
import { findSkills } from '../../../scripts/codex/loader/skills.ts';
import { BUILT_IN_ROLES } from '../../../scripts/codex/loader/subagent-tools.ts';
import { observe } from '../../../scripts/codex/probe/observation.ts';
import { SEEDED } from '../../support/generate.ts';
import { hasPrivateEtc } from '../../support/private-etc.ts';
import { generateSetUps } from '../../support/set-ups.ts';
import { SLOW } from '../../support/tier.ts';
import { World } from '../../support/world.ts';

const setUps = generateSetUps(
  Number(process.env.ROLECAST_SETUPS ?? (SLOW ? 48 : 12)),
  Number(process.env.ROLECAST_SEED ?? SEEDED.seed),
  hasPrivateEtc(),
);

const custom = (names) => names.filter((name) => !BUILT_IN_ROLES.includes(name)).sort();
const origin = (text = '') => /You come from <(.*)>/.exec(text)?.[1];
const ours = (skills) => skills.filter((name) => /^(alpha|beta)/.test(name)).sort();

function predict(world) {
  vi.stubEnv('HOME', world.env.HOME);
  const loaded = loadConfig(world.place, measuredCodex(NEWEST_MEASURED));
  const isShown = loaded.starts && loaded.config.skills?.include_instructions !== false;
  const skills = isShown ? findSkills(loaded).filter(({ enabled }) => enabled) : [];
  vi.unstubAllEnvs();
  return { starts: loaded.starts, roles: loaded.roles.filter(isListed), skills: skills.map(({ name }) => name) };
}

test.concurrent.for(setUps)(
  'the offline loader and the real Codex agree on set-up %#',
  async (setUp, { onTestFinished: whenDone }) => {
    const { files, cwd, profile } = setUp;
    const world = new World(files);
    whenDone(() => world.remove());
    Object.assign(world.place, { cwd: world.path(cwd), profile });
    const { starts, roles, skills } = predict(world);
    const { parent, listed, spawns, stderr } = await world.spawn(
      roles.map(({ name }) => name),
      {
        settings: ['agents.max_threads=20', 'features.shell_snapshot=false'],
        args: profile ? ['--profile', profile] : [],
      },
    );
    expect(
      {
        starts: parent !== undefined,
        listed: custom(listed),
        spawned: spawns.map(({ child }) => child && { from: origin(child.text) }),
        skills: parent ? ours(observe(parent).skills) : [],
      },
      JSON.stringify({ ...setUp, answers: spawns.map(({ answer }) => answer), stderr }),
    ).toEqual({
      starts,
      listed: custom(roles.map(({ name }) => name)),
      spawned: roles.map(({ status, toml }) => (status === 'ok' ? { from: origin(toml?.text) } : undefined)),
      skills: ours(skills),
    });
  },
);
