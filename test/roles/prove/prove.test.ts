import { mkdirSync, readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { findCodex } from '../../../scripts/codex/binary/installation.ts';
import { loadConfig } from '../../../scripts/codex/loader/load-config.ts';
import { Mirror, requireQuietSystem } from '../../../scripts/codex/probe/mirror.ts';
import { proveRoles } from '../../../scripts/roles/prove/run.ts';
import { AGENTS, CODEX, CONFIG, makeWorld, roleToml, TRUSTED, WINDOWS } from '../../support/world.ts';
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
  const { stdout, stderr } = await world.run(['prove', 'scout']);
  expect(stdout).toMatch(/sandbox +read-only +workspace-write +IGNORED\n[^]*whether your account/);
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
    'tree/.git': 'gitdir: $ROOT/project/.git/worktrees/tree\n',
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
  const options = { signal: new AbortController().signal, onProgress() {} };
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

test("refuses where the machine's own config would start a server", () => {
  const world = makeWorld({ 'etc/config.toml': 'mcp_servers.a.command = "x"' });
  expect(() => requireQuietSystem([world.path('etc/config.toml')])).toThrow('mcp_servers');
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
