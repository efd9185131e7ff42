// doctor and the quick commands against Codex, on set-ups with more than the user's own config.toml.
import { chmodSync } from 'node:fs';
import { createServer } from 'node:http';
import { describe, expect, onTestFinished, test } from 'vitest';
import { NEWEST_MEASURED } from '../../../scripts/codex/binary/versions.ts';
import { observe } from '../../../scripts/codex/probe/observation.ts';
import { handoffYaml } from '../../advisor/support.ts';
import { catalogueJson } from '../../support/catalogue.ts';
import { MCP_SERVER, mcpTable } from '../../support/mcp-server.ts';
import { skipWithoutEtc } from '../../support/private-etc.ts';
import { sourceText } from '../../support/repository.ts';
import { makeStage, steps } from '../../support/stage.ts';
import { sampleRows } from '../../support/tier.ts';
import {
  AGENTS,
  CONFIG,
  LAUNCHER,
  makeWorld,
  MANAGED,
  posingAs,
  REQUIREMENTS,
  roleToml,
  skillMd,
  SYSTEM,
  WINDOWS,
} from '../../support/world.ts';

const SCOUT = { [`${AGENTS}/scout.toml`]: roleToml() };
const GATE = { 'home/.codex/AGENTS.md': sourceText('templates/gate.md') };
const SKILL = { 'home/.agents/skills/cast-subagents/SKILL.md': skillMd('cast-subagents') };
const OFFLINE = ['--codex-version', NEWEST_MEASURED];
const scoutWith = (settings) => ({ [`${AGENTS}/scout.toml`]: roleToml('scout', settings) });
const manySkills = (count) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, n) => [
      `home/.agents/skills/api-helper-number-${n}/SKILL.md`,
      skillMd(`api-helper-number-${n}`),
    ]),
  );
const skillRule = (body) => `skills.config = [{ ${body} }]`;

// Each is judged with no binary and by asking Codex, and then held against a real spawn.
test.for([
  {
    name: "a provider of the system's, chosen by the user",
    files: {
      [SYSTEM]: 'model_providers.firm = { name = "firm", base_url = "http://127.0.0.1:1" }',
      [CONFIG]: 'model_provider = "firm"',
    },
  },
  { name: "a role of the system's", files: { 'etc/codex/agents/scout.toml': roleToml() }, noScout: true },
  {
    name: 'subagents switched off by the system',
    files: { [SYSTEM]: 'agents.enabled = false' },
    codes: ['subagents-off'],
    status: 'dropped',
  },
  {
    name: 'a role that a profile declares',
    files: {
      'home/.codex/work.config.toml': 'agents.scout = { description = "x", config_file = "agents/s.toml" }',
      [`${AGENTS}/s.toml`]: 'model = "gpt-5.5"',
    },
    noScout: true,
    flags: ['--profile', 'work'],
    among: true,
  },
  { name: 'a profile that is not there', flags: ['--profile', 'wrok'], codes: ['unknown-profile'] },
  { name: 'a profile in the old form', files: { [CONFIG]: '[profiles.work]' }, codes: ['legacy-profile'] },
  {
    name: 'a profile in the old form, in use',
    files: { [CONFIG]: '[profiles.work]', 'home/.codex/work.config.toml': '' },
    flags: ['--profile', 'work'],
    codes: ['legacy-profile'],
    status: 'dropped',
  },
  {
    name: 'a fault in the profile',
    files: { 'home/.codex/work.config.toml': 'web_search = 1' },
    flags: ['--profile', 'work'],
    codes: ['invalid-value'],
    status: 'dropped',
  },
  { name: 'broken requirements', files: { [REQUIREMENTS]: '= 1' }, codes: ['invalid-toml'], status: 'dropped' },
  {
    name: "an effort that the user's own catalogue lacks",
    files: {
      [CONFIG]: 'model_catalog_json = "m.json"',
      'home/.codex/m.json': catalogueJson(['acme/big-2', ['low']]),
      ...scoutWith('model = "acme/big-2"\nmodel_reasoning_effort = "high"'),
    },
    codes: ['unsupported-effort'],
    status: 'unspawnable',
  },
  {
    name: "an effort of the parent's that the default subagent model lacks",
    files: {
      [CONFIG]: 'model_reasoning_effort = "max"\nagents.default_subagent_model = "gpt-5.5"',
      ...scoutWith('model_reasoning_effort = "max"'),
    },
    codes: ['unsupported-effort'],
    status: 'unspawnable',
  },
  {
    name: 'a depth that the newer tools ignore',
    files: { [CONFIG]: 'agents.max_depth = 1' },
    codes: ['ignored-setting'],
  },
  { name: 'a depth that the older tools keep', files: { [CONFIG]: 'model = "gpt-5.5"\nagents.max_depth = 1' } },
  { name: 'a long AGENTS.md', files: { 'project/AGENTS.md': 'x\n'.repeat(20_000) }, codes: ['instructions-cut'] },
  {
    name: 'the skill in a folder of a vendor',
    files: { 'home/.codex/skills/vendor/cast-subagents/SKILL.md': skillMd('cast-subagents') },
    noSkill: true,
  },
  {
    name: 'the skill switched off',
    files: { [CONFIG]: skillRule('name = "cast-subagents", enabled = false') },
    codes: ['skill-hidden'],
  },
  { name: 'no list of skills', files: { [CONFIG]: 'skills.include_instructions = false' }, codes: ['skill-hidden'] },
  { name: '300 other skills', files: manySkills(300) },
  { name: '600 other skills', files: manySkills(600), codes: ['skill-hidden'] },
  { name: 'a service tier', files: scoutWith('service_tier = "fast"'), codes: ['ignored-key'] },
  ...[
    'name = "a", enabled = true',
    'path = ".", enabled = false',
    'name = "a", path = "a/SKILL.md", enabled = false',
  ].map((body) => ({
    name: `a role's skill entry ${body}`,
    files: scoutWith(skillRule(body)),
    codes: ['ignored-key'],
  })),
])('$name', async ({ files = {}, flags = [], codes = [], status = 'ok', noScout, noSkill, among }, context) => {
  sampleRows(2);
  skipWithoutEtc(context, files);
  const world = makeWorld({ ...GATE, ...(!noSkill && SKILL), ...(!noScout && SCOUT), ...files });
  for (const predicted of [true, false]) {
    const result = await world.json(['doctor', ...flags, ...(predicted ? OFFLINE : [])]);
    expect([result.predicted, result.roles.find(({ name }) => name === 'scout').status]).toEqual([predicted, status]);
    expect(among ? result.findings.filter(({ role }) => role !== 's') : result.codes).toEqual(codes);
  }
  const { parent, spawns } = await world.spawn(['scout'], { args: flags });
  expect(Boolean(spawns[0]?.child)).toBe(status === 'ok');
  expect(!parent || observe(parent).skills.includes('cast-subagents')).toBe(!codes.includes('skill-hidden'));
});

test("a model and an effort that only the provider's own list has", async () => {
  const served = catalogueJson(['fresh', ['low', 'deep'], { multi_agent_version: 'v2' }], ['gpt-5.5', ['low', 'deep']]);
  const server = createServer((_, response) => response.end(served));
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  onTestFinished(() => void server.close());
  const stage = await makeStage(() => 'ok', {
    config: 'model = "fresh"\nagents.default_subagent_model = "fresh"',
    files: {
      ...scoutWith('model = "gpt-5.5"\nmodel_reasoning_effort = "deep"'),
      'h.yaml': handoffYaml({ role: 'scout' }),
    },
  });
  const catalogue = `env_key="HOME",model_catalog_url="http://127.0.0.1:${server.address().port}/models",wire_api=`;
  stage.write({ [CONFIG]: stage.read(CONFIG).replace('wire_api=', catalogue) });

  const early = await stage.json(['validate-role', '--role-name', 'scout']);
  expect([early.exitCode, early.codes]).toEqual([0, ['unknown-model', 'unsupported-effort']]);
  expect(await stage.json(['doctor'])).toMatchObject({ codes: ['gate-missing'], roles: [{ status: 'ok' }] });
  expect(await stage.json(['run', 'scout', 'Go'])).toMatchObject({ status: 'completed', codes: [] });
  expect(await stage.json(['prove'])).toMatchObject({ codes: [], roles: [{ spawned: true, effort: 'deep' }] });
  const { calls, codes } = await stage.json(['handoff', '../h.yaml']);
  expect([calls[0].arguments.task_name, codes]).toEqual(['scout', ['read-only-not-enforced']]);
});

test('asking starts no MCP server or hook, and changes no file of the user', async (context) => {
  const hook = '[[hooks.SessionStart]]\nhooks = [{ type = "command", command = "touch $ROOT/hooked" }]';
  const files = {
    ...SCOUT,
    'mcp.cjs': MCP_SERVER,
    [CONFIG]: mcpTable('a', 'probe'),
    [MANAGED]: hook,
    'project/.codex/config.toml': '',
  };
  skipWithoutEtc(context, files);
  const world = makeWorld(files);
  const before = world.snapshot();
  expect(await world.json(['doctor'])).toMatchObject({ predicted: false });
  expect(world.snapshot()).toEqual(before);
  await world.spawn();
  expect([world.exists('hooked'), world.exists('started-probe')]).toEqual([true, true]);
});

describe.skipIf(WINDOWS)('where our knowledge of releases is wrong', () => {
  test('Codex wins, and doctor says so', async () => {
    const world = makeWorld({ ...scoutWith('features.tool_registry = {}') });
    expect((await world.json(['list'])).roles).toMatchObject([{ status: 'dropped' }]);
    const { roles, codes } = await world.json(['doctor']);
    expect([roles[0].status, codes.includes('disagreement')]).toEqual(['ok', true]);
    expect((await world.spawn(['scout'])).spawns[0].child).toBeDefined();
  });

  test.each(['0.0.0', '9.0.0'])('on %s a new key is no error, until Codex itself refuses it', async (version) => {
    const world = makeWorld({
      ...scoutWith('new_key = 1\nweb_search = "newer"\nsandbox_mode = "read-only"'),
      [CONFIG]: 'agents.new_limit = 2',
    });
    const codex = ['--codex', posingAs(world, version)];
    const quick = await world.json(['validate-role', '--role-name', 'scout', ...codex]);
    expect([quick.exitCode, quick.codes]).toEqual([
      0,
      ['codex-unmeasured', 'invalid-value', 'unknown-key', 'invalid-value', 'ignored-key'],
    ]);
    for (const { message, hint } of quick.findings.slice(1))
      expect(message + hint).toMatch(/not on \d\.0\.0.*rolecast\S* prove/);
    world.write({ [CONFIG]: '' });
    expect(await world.json(['doctor', ...codex])).toMatchObject({ exitCode: 1, roles: [{ status: 'dropped' }] });
    await world.run(['setup', ...codex]);
    expect(world.read(CONFIG)).toBe('');
  });

  test("a broken shim's own error is shown", async () => {
    const world = makeWorld({ shim: '#!/bin/sh\necho "No version is set for codex" >&2; exit 126' });
    chmodSync(world.path('shim'), 0o755);
    const [finding] = (await world.json(['list', '--codex', '../shim'])).findings;
    expect([finding.message, finding.hint]).toEqual([
      expect.stringContaining('No version is set for codex'),
      expect.not.stringContaining('npm'),
    ]);
  });
});

test.skipIf(WINDOWS)('inside its sandbox, doctor finds the Codex that runs it, and says that it predicts', async () => {
  const doctor = `'${process.execPath}' '${LAUNCHER}' doctor --json`;
  const stage = await makeStage((scene) => steps(scene, [scene.shell(doctor)], scene.answers[0]), {
    config: 'model = "gpt-5.5"',
    files: SCOUT,
  });
  stage.write({ 'other/codex': '#!/bin/sh\necho codex-cli 0.104.0' });
  chmodSync(stage.path('other/codex'), 0o755);
  const env = { ...stage.env, ROLECAST_CODEX: '', PATH: `${stage.path('other')}:/usr/bin:/bin` };
  const { stdout } = await stage.codex(['exec', 'Go'], { env });
  const { predicted, findings, roles } = JSON.parse(/\{"ok".*/.exec(stdout)[0]);
  expect([predicted, roles[0].status]).toEqual([true, 'ok']);
  expect(findings.find(({ code }) => code === 'codex-not-asked').message).toContain('inside its sandbox');
});

test.each([
  ['agents.max_threads = "4"', '`agents.max_threads` must be'],
  ['mcp_servers.my-docs.command = "x"\nmcp_servers.my_docs.tools.find = {}', 'Did you mean `my-docs`?'],
])('a fault in %j is named as it was typed', async (config, words) => {
  const [{ message, hint }] = (await makeWorld({ [CONFIG]: config }).json(['list'])).findings;
  expect(`${message} ${hint}`).toContain(words);
});

test('a key that drops the role is not also called ignored', async () => {
  const { codes } = await makeWorld(scoutWith('tools = ["Read"]')).json(['validate-role', '--role-name', 'scout']);
  expect(codes).toEqual(['invalid-value']);
});
