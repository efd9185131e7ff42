import { chmodSync, mkdirSync, readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { findCodex } from '../../../scripts/codex/binary/installation.ts';
import { locateBinary } from '../../../scripts/codex/binary/locate.ts';
import { loadConfig } from '../../../scripts/codex/loader/load-config.ts';
import { Mirror } from '../../../scripts/codex/probe/mirror.ts';
import { proveRoles } from '../../../scripts/roles/prove/run.ts';
import { skipWithoutEtc } from '../../support/private-etc.ts';
import { sampleRows, slowTierOnly } from '../../support/tier.ts';
import { worktreeFiles } from '../../support/worktrees.ts';
import {
  AGENTS,
  CODEX,
  CONFIG,
  makeWorld,
  MANAGED,
  posingAs,
  roleToml,
  skillMd,
  SYSTEM,
  TRUSTED,
  WINDOWS,
} from '../../support/world.ts';
import cases from '../doctor/cases.json';

const FILE = `${AGENTS}/scout.toml`;

test('shows asked beside got, from what the child was sent', async () => {
  const asks = `model = "gpt-5.5"\nmodel_reasoning_effort = "high"\nsandbox_mode = "read-only"\nweb_search = "disabled"`;
  const world = makeWorld({ [FILE]: roleToml('scout', `${asks}\nfeatures.shell_tool = false`) });
  const { roles, codes, exitCode } = await world.json(['prove']);
  expect(roles).toMatchObject([
    { name: 'scout', spawned: true, model: 'gpt-5.5', effort: 'high', sandbox: 'workspace-write', webSearch: 'cached' },
  ]);
  expect([roles[0].ignored, codes, exitCode]).toEqual([
    ['sandbox_mode', 'web_search'],
    ['ignored-key', 'ignored-key'],
    0,
  ]);
  expect(roles[0].tools).not.toContain('exec_command');
  expect(roles[0].runRole).toMatchObject({
    ran: true,
    model: 'gpt-5.5',
    effort: 'high',
    sandbox: 'read-only',
    webSearch: 'disabled',
  });
  const { stdout, stderr } = await world.run(['prove', 'scout']);
  expect(stdout).toMatch(/sandbox +read-only +workspace-write +IGNORED +read-only\n[^]*whether your account/);
  expect(stderr).toContain('tried 1 of 1');
});

test('is not fooled by a parent that has the same sandbox', async () => {
  const world = makeWorld({
    [CONFIG]: 'sandbox_mode = "read-only"',
    [FILE]: roleToml('scout', 'sandbox_mode = "read-only"'),
  });
  expect((await world.json(['prove'])).roles).toMatchObject([{ sandbox: 'read-only', ignored: ['sandbox_mode'] }]);
});

test.each(cases)('its mirror behaves as the real folders do: $name', async ({ files, codex }) => {
  sampleRows(2);
  const world = makeWorld(files);
  const before = world.snapshot();
  const { roles, codes, exitCode } = await world.json(['prove']);
  expect(roles.some(({ name, spawned }) => name === 'scout' && spawned)).toBe(codex.spawnsScout);
  expect([codes.includes('disagreement'), exitCode]).toEqual([false, codex.spawnsScout ? 0 : 1]);
  expect(world.snapshot()).toEqual(before);
});

test('follows absolute, home and climbing paths, and the trust of a worktree', async () => {
  const paths = { a: '$ROOT/x/a.toml', b: '~/b.toml', c: `${'../'.repeat(40)}$ROOT/x/c.toml` };
  const world = makeWorld({
    [CONFIG]:
      TRUSTED +
      Object.entries(paths)
        .map(([name, path]) => `[agents.${name}]\nconfig_file = '${path}'\n`)
        .join(''),
    'x/a.toml': roleToml('a'),
    'home/b.toml': roleToml('b'),
    'x/c.toml': roleToml('c'),
    ...worktreeFiles('tree'),
    'tree/.codex/agents/d.toml': roleToml('d'),
  });
  const { roles, codes } = await world.json(['prove', '--path', world.path('tree')]);
  expect([roles.filter(({ spawned }) => spawned).length, codes]).toEqual([4, []]);
});

test('many roles share one run, beyond the limit of agents at once', async () => {
  const files = Array.from({ length: 30 }, (_, index) => [`${AGENTS}/r${index}.toml`, roleToml(`r${index}`)]);
  const world = makeWorld({ ...Object.fromEntries(files), [CONFIG]: 'agents.max_concurrent_threads_per_session = 2' });
  expect((await world.json(['prove'])).roles.filter(({ spawned }) => spawned)).toHaveLength(30);
});

test("a built-in role does not pass for the user's broken one", async () => {
  const world = makeWorld({ [FILE]: roleToml(), [`${AGENTS}/worker.toml`]: roleToml('worker', 'oops = 1') });
  const { roles } = await world.json(['prove', 'worker', 'explorer']);
  expect(roles.map(({ spawned }) => spawned)).toEqual([false, true]);
});

test('says where it disagrees with doctor', async () => {
  const world = makeWorld({ [FILE]: roleToml('scout', 'web_search = "disabled"') });
  const misjudged = { ...(await findCodex({ path: CODEX })), version: '0.148.0' };
  const options = { installed: misjudged, signal: new AbortController().signal, onProgress() {} };
  const { findings } = await proveRoles([], loadConfig(world.place, misjudged), options);
  expect(findings.find(({ code }) => code === 'disagreement').message).toContain('expects `web_search` to apply');
});

test("starts none of the user's programs, and calls none of their hosts", async () => {
  const calls = [];
  const server = createServer((request, response) => response.end(String(calls.push(request.url))));
  await new Promise((done) => server.listen(0, '127.0.0.1', done));
  onTestFinished(() => server.close());
  const url = `http://127.0.0.1:${server.address().port}`;
  const touch = `'${process.execPath}'`;
  const live = `notify = [${touch}, '$ROOT/touch.cjs']
model_provider = "mine"
model_providers.mine = { name = "mine", base_url = "${url}" }
mcp_servers.a = { command = ${touch}, args = ['$ROOT/touch.cjs'] }
mcp_servers.b = { url = "${url}" }
hooks.SessionStart = [{ hooks = [{ type = "command", command = 'node $ROOT/touch.cjs' }] }]
sqlite_home = '$ROOT/state'
log_dir = '$ROOT/logs'
`;
  const world = makeWorld({
    'touch.cjs': 'require("fs").writeFileSync(__dirname + "/touched", "")',
    [CONFIG]: live,
    [FILE]: roleToml('scout', live),
  });
  const before = world.snapshot();
  const { roles } = await world.json(['prove']);
  expect(roles).toMatchObject([{ spawned: true, unobserved: expect.arrayContaining(['mcp_servers']) }]);
  expect([calls, world.snapshot()]).toEqual([[], before]);

  await world.spawn([], { settings: ['mcp_servers.b.enabled=false'] });
  expect(world.exists('touched')).toBe(true);
});

test('its mirror holds no credential', async () => {
  const secret = 'mcp_servers.a = { command = "x", env = { KEY = "hunter2" } }\n';
  const world = makeWorld({
    'home/.codex/auth.json': 'hunter2',
    'home/.codex/.env': 'KEY=hunter2',
    [CONFIG]: `${secret}my_token = "hunter2"\nmodel_providers.a = { name = "a", experimental_bearer_token = "hunter2" }`,
    [FILE]: roleToml('scout', secret),
    [`${AGENTS}/broken.toml`]: `${secret}= 1`,
  });
  const scratch = makeWorld();
  process.env.OPENAI_API_KEY = 'hunter2';
  onTestFinished(() => delete process.env.OPENAI_API_KEY);
  const { env } = new Mirror(scratch.path('mirror'), loadConfig(world.place, await findCodex({ path: CODEX })), {});
  expect(JSON.stringify(scratch.snapshot())).toContain('Cite files.');
  expect(JSON.stringify([scratch.snapshot(), env])).not.toContain('hunter2');
});

const TOUCH = { 'touch.cjs': 'require("fs").writeFileSync(__dirname + "/touched", "")' };
const TOUCHING = `command = '${process.execPath}', args = ['$ROOT/touch.cjs']`;

test("proves the machine's own roles, and starts nothing of its config", async (context) => {
  const files = {
    ...TOUCH,
    [SYSTEM]: `notify = ['${process.execPath}', '$ROOT/touch.cjs']\nmcp_servers."a-b" = { ${TOUCHING} }\nweb_search = "disabled"`,
    [MANAGED]: `mcp_servers.c = { ${TOUCHING} }\nmodel = "gpt-5.5"`,
    'etc/codex/agents/scout.toml': roleToml(),
  };
  skipWithoutEtc(context, files);
  const world = makeWorld(files);
  const { roles, codes } = await world.json(['prove']);
  expect([roles, codes]).toMatchObject([[{ spawned: true, model: 'gpt-5.5', webSearch: 'disabled' }], []]);
  expect(world.exists('touched')).toBe(false);
  await world.spawn();
  expect(world.exists('touched')).toBe(true);
});

test('refuses where a managed setting would start a program over our overrides', async (context) => {
  const files = { ...TOUCH, [FILE]: roleToml(), [MANAGED]: `mcp_servers.c = { ${TOUCHING}, enabled = true }` };
  skipWithoutEtc(context, files);
  const world = makeWorld(files);
  expect((await world.json(['prove'])).findings).toMatchObject([
    { code: 'live-system-config', file: '/etc/codex/managed_config.toml' },
  ]);
  expect(world.exists('touched')).toBe(false);
});

test.skipIf(WINDOWS)('takes the trust of a project from Codex, and not from our prediction', async () => {
  const world = makeWorld({
    [CONFIG]: TRUSTED,
    ...worktreeFiles('tree', 'moved'),
    'moved/.codex/agents/d.toml': roleToml('d'),
  });
  // Our loader takes this for a release that trusts a moved worktree.
  const result = await world.json(['prove', '--path', '../moved', '--codex', posingAs(world, '0.148.0')]);
  expect(result).toMatchObject({ exitCode: 1, roles: [{ spawned: false }] });
  expect(result.codes).toEqual(expect.arrayContaining(['disagreement', 'untrusted-project']));
});

test('compares the service tier and the skills, under a profile too', async () => {
  slowTierOnly();
  const rule = (name, enabled) => `[[skills.config]]\nname = "${name}"\nenabled = ${enabled}\n`;
  const world = makeWorld({
    'home/.codex/work.config.toml': `model = "gpt-5.5"\n${rule('rare', false)}`,
    'home/.codex/skills/rare/SKILL.md': skillMd('rare'),
    'project/.agents/skills/noisy/SKILL.md': skillMd('noisy'),
    [`${AGENTS}/fast.toml`]: roleToml('fast', 'service_tier = "fast"\nmodel_verbosity = "high"'),
    [`${AGENTS}/off.toml`]: roleToml('off', rule('noisy', false)),
    [`${AGENTS}/on.toml`]: roleToml('on', rule('rare', true)),
  });
  const { roles, codes } = await world.json(['prove', '--profile', 'work']);
  expect(roles).toMatchObject([
    { model: 'gpt-5.5', serviceTier: 'default', verbosity: 'high', ignored: ['service_tier'] },
    { asked: { 'skills.config': 'noisy off' }, ignored: [] },
    { asked: { 'skills.config': 'rare on' }, ignored: ['skills.config'] },
  ]);
  expect(roles.map(({ skills }) => skills.filter((name) => /noisy|rare/.test(name)))).toEqual([
    ['noisy'],
    [],
    ['noisy'],
  ]);
  expect(codes).toEqual(['ignored-key', 'ignored-key']);
  expect((await world.run(['prove', 'fast'])).stdout).toMatch(/service tier +fast +default +IGNORED/);
});

test.skipIf(WINDOWS)("spawns through a version manager's shim that needs the real home and folder", async () => {
  const world = makeWorld({
    [FILE]: roleToml(),
    'home/versions/stable': { symlink: locateBinary(CODEX).program },
    'project/.version': 'stable',
    shim: '#!/bin/sh\nexec "$HOME/$SHIM_FOLDER/$(cat .version)" "$@"\n',
  });
  chmodSync(world.path('shim'), 0o755);
  world.env.SHIM_FOLDER = 'versions';
  expect(await world.json(['prove', '--codex', '../shim'])).toMatchObject({ codes: [], roles: [{ spawned: true }] });
});

test.skipIf(WINDOWS)('cleans up on Ctrl-C', async () => {
  const files = Array.from({ length: 100 }, (_, index) => [`${AGENTS}/r${index}.toml`, roleToml(`r${index}`)]);
  const world = makeWorld(Object.fromEntries(files));
  mkdirSync((world.env.TMPDIR = world.path('tmp')));
  let during;
  const onStart = (child) =>
    child.stderr.on('data', (text) => {
      if (during || !text.includes('tried')) return;
      during = readdirSync(world.env.TMPDIR);
      child.kill('SIGINT');
    });
  expect(await world.json(['prove'], { onStart })).toMatchObject({ exitCode: 1, codes: ['cancelled'] });
  expect([during.length > 0, readdirSync(world.env.TMPDIR)]).toEqual([true, []]);
});

test('needs a binary, and a role that exists', async () => {
  const world = makeWorld({ [FILE]: roleToml() });
  expect((await world.json(['prove', '--codex-version', '0.177.3'])).codes).toEqual(['codex-not-found']);
  expect((await world.json(['prove', 'scuot'])).findings[0].hint).toContain('`scout`');
});
