// What doctor says of the spawn tool, against the releases in which it changed.
import { expect, test } from 'vitest';
import { measuredCodex } from '../../scripts/codex/binary/installation.ts';
import { loadConfig } from '../../scripts/codex/loader/load-config.ts';
import { codexRelease } from '../support/releases.ts';
import { AGENTS, CONFIG, makeWorld, roleToml } from '../support/world.ts';

const SCOUT = { [`${AGENTS}/scout.toml`]: roleToml('scout', 'service_tier = "fast"') };
const ONLY = ['gate-missing', 'codex-not-asked'];

test.each([
  ['0.144.6', '', ['no-agent-type']],
  ['0.144.6', 'features.multi_agent_v2.hide_spawn_agent_metadata = false', ['missing-field']],
  ['0.144.6', 'model = "gpt-5.6-sol"\nfeatures.multi_agent_v2.hide_spawn_agent_metadata = false', []],
  ['0.144.6', 'agents.max_threads = 10', ['no-agent-type', 'ignored-key']],
  ['0.144.6', 'agents.max_threads = 10\nfeatures.multi_agent_v2.enabled = true', ['invalid-value']],
  ['0.145.0', '', []],
  ['0.145.0', 'agents.max_threads = 10\nfeatures.multi_agent_v2.enabled = true', []],
  ['0.148.0', '', []],
])('on %s with %j', async (version, config, expected) => {
  const world = makeWorld({ ...SCOUT, [CONFIG]: config }, codexRelease(version));
  const { codes, starts } = await world.json(['doctor']);
  expect(codes.filter((code) => !ONLY.includes(code))).toEqual(expected);
  const { tools } = loadConfig(world.place, measuredCodex(version));
  const { parent, spawns } = await world.spawn(starts && tools.offersAgentType ? ['scout'] : []);
  const parameters = parent?.tools.find(({ name }) => name === 'spawn_agent').parameters.properties;
  const slots = /(\d+) available concurrency slots/.exec(JSON.stringify(parent?.body))?.[1];
  expect(parent && ['agent_type' in parameters, slots - 1]).toEqual(
    starts ? [tools.offersAgentType, tools.childSlots] : undefined,
  );
  expect(spawns.map(({ child }) => child?.body.service_tier)).toEqual(
    spawns.map(() => (codes.includes('missing-field') ? undefined : 'priority')),
  );
});
