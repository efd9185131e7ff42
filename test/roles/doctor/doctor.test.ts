import { cpSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { OLD_NAMES } from '../../../scripts/codex/loader/config-advice.ts';
import { BUILT_IN_ROLES } from '../../../scripts/codex/loader/subagent-tools.ts';
import { corpusPath, corpusTest } from '../../support/corpus.ts';
import { AGENTS, CONFIG, makeWorld, roleToml, TRUSTED } from '../../support/world.ts';
import cases from './cases.json';

const FORECAST = ['doctor', '--codex-version', '0.177.3'];
const SCOUT = { [`${AGENTS}/scout.toml`]: roleToml() };

function listed(roles) {
  const names = roles.filter(({ status }) => ['ok', 'unspawnable'].includes(status)).map(({ name }) => name);
  return names.filter((name) => !BUILT_IN_ROLES.includes(name)).sort();
}

describe('with no binary', () => {
  test.each(cases)('agrees with Codex on: $name', async ({ files, codex }) => {
    const { starts, roles, findings } = await makeWorld(files).json(FORECAST);
    const spawnsScout = roles.some(({ name, status }) => name === 'scout' && status === 'ok');
    expect({ starts, listed: listed(roles), spawnsScout }).toEqual(codex);
    expect(findings.filter(({ file, line, hint }) => !file || !line || !hint)).toEqual([]);
  });

  corpusTest('agrees with Codex on the public projects', async () => {
    for (const { repo, starts, listed: names } of JSON.parse(readFileSync(corpusPath('projects.json'), 'utf8'))) {
      const world = makeWorld({ [CONFIG]: TRUSTED });
      cpSync(corpusPath('projects', repo.replace('/', '+')), world.place.cwd, { recursive: true });
      const result = await world.json(FORECAST);
      const custom = names.filter((name) => !BUILT_IN_ROLES.includes(name)).sort();
      expect([result.starts, listed(result.roles)], repo).toEqual([starts, custom]);
    }
  });

  corpusTest('gives 172 roles with one fault one paragraph', async () => {
    const world = makeWorld();
    cpSync(corpusPath('voltagent'), world.path(AGENTS), { recursive: true });
    const { roles, codes } = await world.json(FORECAST);
    expect(roles.filter(({ status, ignored }) => status === 'ok' && ignored.includes('sandbox_mode'))).toHaveLength(
      172,
    );
    expect(codes.filter((code) => code === 'retired-model')).toHaveLength(172);
    const { stdout } = await world.run(FORECAST);
    expect(stdout.match(/ignores `sandbox_mode`/g)).toHaveLength(1);
    expect(stdout).toContain('Its successor is gpt-6-sol');
    expect(stdout.split('\n').length).toBeLessThan(40);
  });

  test.each([
    ['0.104.0', []],
    ['0.148.0', ['sandbox_mode']],
    ['0.177.3', ['sandbox_mode', 'web_search']],
  ])('names the ignored keys of %s', async (version, ignored) => {
    const world = makeWorld({
      [CONFIG]: 'features.multi_agent = true\nagents.scout = { description = "x", config_file = "agents/scout.toml" }',
      [`${AGENTS}/scout.toml`]: roleToml('scout', 'sandbox_mode = "read-only"\nweb_search = "live"'),
    });
    expect((await world.json(['doctor', '--codex-version', version])).roles).toMatchObject([{ status: 'ok', ignored }]);
  });

  test.each([
    ['subagents-off', { [CONFIG]: 'agents.enabled = false' }],
    ['deprecated-setting', { [CONFIG]: 'features.multi_agent = true' }],
    ['clashing-settings', { [CONFIG]: 'sandbox_mode = "read-only"\ndefault_permissions = ":workspace"' }],
    ['clashing-settings', { [CONFIG]: 'agents.max_depth = 0' }],
    ['ignored-setting', { [CONFIG]: TRUSTED, 'project/.codex/config.toml': 'notify = ["x"]' }],
    ['untrusted-project', { 'project/.codex/agents/a.toml': roleToml('a') }],
    ['gate-stale', { 'project/AGENTS.md': '<!-- cast-subagents:start -->\nOld.\n<!-- cast-subagents:end -->' }],
  ])('%s fails only a strict run', async (code, files) => {
    const world = makeWorld({ ...SCOUT, ...files });
    expect(await world.json(FORECAST)).toMatchObject({ exitCode: 0, codes: expect.arrayContaining([code]) });
    expect((await world.json([...FORECAST, '--strict'])).exitCode).toBe(1);
  });

  test('a missing gate is no warning, but one that Codex does not read is', async () => {
    const world = makeWorld({ 'project/AGENTS.md': 'Mine.\n' });
    expect(await world.json([...FORECAST, '--strict'])).toMatchObject({ exitCode: 0, codes: ['gate-missing'] });
    await world.json(['install-agents-gate', '--scope', 'project']);
    world.write({ 'project/AGENTS.md': 'Line.\n'.repeat(6000) + world.read('project/AGENTS.md') });
    expect((await world.json(FORECAST)).codes).toEqual(['gate-past-budget']);
    world.write({ 'project/AGENTS.override.md': 'Other.' });
    expect((await world.json(FORECAST)).codes).toEqual(['gate-hidden']);
  });

  test('warns of a Codex newer than any measured', async () => {
    expect((await makeWorld().json(['doctor', '--codex-version', '0.300.0'])).codes).toContain('codex-unmeasured');
  });
});

describe('with the real Codex', () => {
  test('finds a fault that only the binary knows, without its value', async () => {
    const world = makeWorld({ ...SCOUT, [CONFIG]: '\n[otel]\nlog_user_prompt = "sk-hunter2"\n' });
    expect((await world.json(FORECAST)).starts).toBe(true);
    const result = await world.json(['doctor']);
    expect(result).toMatchObject({ exitCode: 1, starts: false, roles: [{ status: 'dropped' }] });
    expect(result.findings[0]).toMatchObject({ code: 'codex-refuses-config', file: world.path(CONFIG) });
    expect(result.findings[0].message).toContain('expected a boolean');
    expect(JSON.stringify(result)).not.toContain('hunter2');
  });

  test("an effort that the model lacks still spawns where it is the parent's own", async () => {
    const pair = 'model = "gpt-5.5"\nmodel_reasoning_effort = "max"';
    const world = makeWorld({ [CONFIG]: pair, [`${AGENTS}/scout.toml`]: roleToml('scout', pair) });
    expect((await world.json(['doctor'])).roles).toMatchObject([{ status: 'ok' }]);
    expect((await world.spawn(['scout'])).spawns[0].child).toBeDefined();
  });

  test('a fault that the offline switches hide from the binary still counts', async () => {
    expect((await makeWorld({ [CONFIG]: 'features.apps = "no"' }).json(['doctor'])).starts).toBe(false);
  });

  test("counts the role list's bytes as Codex sends them", async () => {
    const world = makeWorld({
      ...SCOUT,
      [`${AGENTS}/a.toml`]: roleToml('a', 'model = "gpt-5.5"').replace('Finds', '查找'),
      [`${AGENTS}/b.toml`]: roleToml('b', 'model_reasoning_effort = "high"'),
      [`${AGENTS}/c.toml`]: roleToml('c', 'model = "gpt-5.5"\nmodel_reasoning_effort = "high"'),
    });
    const { tools } = (await world.spawn()).parent;
    const { description } = tools.find(({ name }) => name === 'spawn_agent').parameters.properties.agent_type;
    const ours = /Available roles:\n([^]*?)default: \{/.exec(description)[1];
    expect((await world.json(['doctor'])).roleListBytes).toBe(Buffer.byteLength(ours));
  });

  test('calls deprecated what Codex warns of', async () => {
    const keys = [...Object.keys(OLD_NAMES), 'features.multi_agent'];
    const world = makeWorld({ [CONFIG]: keys.map((key) => `${key} = false\n`).join('') });
    const { codes } = await world.json(['doctor']);
    const { warnings } = await world.spawn();
    expect(codes.filter((code) => code === 'deprecated-setting')).toHaveLength(keys.length);
    expect(warnings.filter((text) => text.includes('deprecated'))).toHaveLength(keys.length);
  });
});

test('list shows each definition with its scope, model, effort, status and file', async () => {
  const world = makeWorld({
    ...SCOUT,
    [CONFIG]: TRUSTED,
    'project/.codex/agents/scout.toml': roleToml('scout', 'model = "gpt-5.5"\nmodel_reasoning_effort = "high"'),
  });
  const rows = (await world.run(['list'])).stdout.split('\n').map((line) => line.split(/ {2,}/));
  expect(rows.slice(1, 3)).toEqual([
    ['scout', 'project', 'gpt-5.5', 'high', 'ok', world.path('project/.codex/agents/scout.toml')],
    ['scout', 'global', 'inherit', 'inherit', 'shadowed', '~/.codex/agents/scout.toml'],
  ]);
});
