import { expect, test } from 'vitest';
import { parseCatalogue } from '../../../scripts/codex/binary/catalogue.ts';
import { measuredCodex } from '../../../scripts/codex/binary/installation.ts';
import { NEWEST_MEASURED } from '../../../scripts/codex/binary/versions.ts';
import { CONFIG_FIELDS } from '../../../scripts/codex/loader/config-schema.ts';
import { isListed, loadConfig } from '../../../scripts/codex/loader/load-config.ts';
import { AGENTS, CODEX, makeWorld, roleToml, runProgram } from '../../support/world.ts';

const SAMPLES = ['"zz"', '""', '5', '-5', '1.5', '2.0', 'true', '[]', '["zz"]', '{}'];
const COMPANIONS = {
  'mcp_servers.a': 'command = "x"',
  'mcp_servers.b': 'url = "http://127.0.0.1:1"',
  'model_providers.a': 'name = "x"',
};

/** A setting for each sample and each allowed value, at every place that the schema describes. */
function settings(path, schema) {
  const values = [...SAMPLES, ...((schema.else ?? schema).enum ?? []).map((value) => `"${value}"`)];
  const entries = path === 'mcp_servers' ? ['a', 'b'] : ['a'];
  const inner = [
    ...Object.entries(schema.properties ?? {}),
    ...(schema.additionalProperties ? entries.map((key) => [key, schema.additionalProperties]) : []),
  ];
  return [
    ...values.map((value) => `${path} = ${value}`),
    ...inner.flatMap(([key, each]) => settings(`${path}.${key}`, each)),
  ];
}

function withCompanion(setting) {
  const [table, line] = Object.entries(COMPANIONS).find(([path]) => setting.startsWith(`${path}.`)) ?? [];
  return table && !setting.startsWith(`${table}.${line.split(' ')[0]} `) ? `${table}.${line}\n${setting}` : setting;
}

test('our schema and the real Codex accept the same values', async () => {
  const all = Object.entries(CONFIG_FIELDS)
    .flatMap(([key, schema]) => settings(key, schema))
    .map(withCompanion);
  const role = (setting, index) =>
    roleToml(`r${index}`, setting).replace(
      setting.startsWith('developer_instructions') ? /developer_instructions.*\n/ : '',
      '',
    );
  const world = makeWorld(
    Object.fromEntries(all.map((setting, index) => [`${AGENTS}/r${index}.toml`, role(setting, index)])),
  );
  const real = new Set((await world.spawn()).listed);
  const ours = new Set(
    loadConfig(world.place, measuredCodex(NEWEST_MEASURED))
      .roles.filter(isListed)
      .map(({ name }) => name),
  );
  expect(Object.keys(CONFIG_FIELDS)).toHaveLength(109);
  expect(ours.size).toBeGreaterThan(400);
  expect(
    all.flatMap((setting, index) =>
      real.has(`r${index}`) === ours.has(`r${index}`)
        ? []
        : `Codex ${real.has(`r${index}`) ? 'takes' : 'refuses'} ${setting}`,
    ),
  ).toEqual([]);
});

test("our catalogue is the real Codex's", async () => {
  const { stdout } = await runProgram(process.execPath, [CODEX, 'debug', 'models', '--bundled'], {
    env: makeWorld().env,
  });
  const facts = (models) =>
    Object.fromEntries(
      models.map(({ slug, efforts, newerTools, hidden = false, successor }) => [
        slug,
        { efforts, newerTools, hidden, successor },
      ]),
    );
  const [real, ours] = [parseCatalogue(stdout), measuredCodex(NEWEST_MEASURED).models];
  expect(facts(ours)).toEqual(facts(real));
  expect(ours[0].slug).toBe(real[0].slug);
});
