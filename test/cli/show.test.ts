import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import { hasShell, observe } from '../../scripts/codex/probe/observation.ts';
import { bundledRoles } from '../../scripts/roles/edit/bundled.ts';
import { oddRole } from '../support/shells.ts';
import { makeStage } from '../support/stage.ts';
import { AGENTS, CONFIG, makeWorld, roleToml, TRUSTED } from '../support/world.ts';

const SCOUT = `${AGENTS}/scout.toml`;
const WRITER = `model = "gpt-5.5"
model_reasoning_effort = "low"
sandbox_mode = "workspace-write"
web_search = "live"
sandbox_workspace_write.network_access = true
features.shell_tool = false
`;

const rowsOn = (text) =>
  text
    .trimEnd()
    .split('\n')
    .reduce((rows, line) => rows + (Math.ceil(stringWidth(line) / 80) || 1), 0);

test('a usual role fits 80 by 24 with the prompt, and --full and --json cut nothing', async () => {
  const { text } = bundledRoles().find(({ name }) => name === 'reviewer');
  const wide = `name = "wide"\ndescription = "${'审查 '.repeat(200)}"\ndeveloper_instructions = "${'审'.repeat(9000)} End."\n`;
  const world = makeWorld({
    [`${AGENTS}/reviewer.toml`]: text,
    [`${AGENTS}/public.toml`]: `${text.replace('"reviewer"', '"public"')}model = "gpt-5.4"\nsandbox_mode = "read-only"\n`,
    [`${AGENTS}/wide.toml`]: wide + WRITER,
  });
  for (const name of ['reviewer', 'public', 'wide']) {
    const { stdout, exitCode } = await world.run(['show', name]);
    expect([exitCode, rowsOn(stdout)], stdout).toEqual([0, 23]);
    expect(stdout).toMatch(RegExp(`${name}\\.toml[^]*SPAWN_AGENT[^]*Instructions[^]*show ${name} --full`));
  }
  const { instructions } = await world.json(['show', 'wide']);
  expect(instructions).toHaveLength(9005);
  expect((await world.run(['show', 'wide', '--full'])).stdout).toContain(instructions);
});

test('says what each route makes of the settings, with no Codex', async () => {
  const world = makeWorld({ [SCOUT]: roleToml('scout', WRITER) });
  const show = (version) => world.json(['show', 'scout', '--codex-version', version]);
  const { routes, codes } = await show('0.177.3');
  const idle = ['sandbox_mode', 'web_search', 'sandbox_workspace_write.network_access'];
  expect(routes).toMatchObject({
    spawn_agent: { model: 'gpt-5.5', sandbox: null, webSearch: null, ignored: idle },
    run_role: { effort: 'low', sandbox: 'read-only', webSearch: 'cached', ignored: idle },
    run: { sandbox: 'workspace-write', webSearch: 'live', ignored: [] },
  });
  expect(codes).toContain('ignored-key');
  expect((await world.run(['show', 'scout'])).stdout).toMatch(
    /^sandbox +workspace-write +NO: parent's +NO: read-only +holds$/m,
  );
  expect((await show('0.148.0')).routes.spawn_agent.webSearch).toBe('live');
  expect((await show('0.130.0')).routes.run.refusal).toMatch(/0\.130\.0/);
});

test('agrees with what the real Codex gives the role on each route', async () => {
  const stage = await makeStage(() => 'Found.', { files: { [SCOUT]: roleToml('scout', WRITER) }, stock: true });
  await stage.json(['setup', '--enforce', '--no-roles']);
  const { routes, hasRunRole } = await stage.json(['show', 'scout']);
  const [{ model, effort, ignored, runRole }] = (await stage.json(['prove', 'scout'])).roles;
  expect(hasRunRole).toBe(true);
  expect(routes.spawn_agent).toMatchObject({ model, effort, ignored: expect.arrayContaining(ignored) });
  expect(routes.run_role).toMatchObject({ model: runRole.model, effort: runRole.effort, sandbox: runRole.sandbox });
  await stage.json(['run', 'scout', 'Go.']);
  const { refusal: _, ignored: idle, ...predicted } = routes.run;
  const got = observe(stage.scenes.at(-1).request);
  expect([got, idle, hasShell(got)]).toMatchObject([predicted, [], false]);
});

test.each([
  [
    'sandbox_mode = "danger-full-access"',
    '',
    { run: { refusal: expect.stringContaining('full access') }, run_role: { ignored: ['sandbox_mode'] } },
  ],
  [
    'sandbox_mode = "workspace-write"',
    'default_permissions = "p"\npermissions.p.extends = ":read-only"',
    { run: { sandbox: 'read-only', ignored: ['sandbox_mode'] } },
  ],
  ['mcp_servers.own.command = "x"', '', { run: { ignored: [] }, run_role: { ignored: ['mcp_servers.own'] } }],
  [
    'mcp_servers.docs = { command = "x", enabled = false }',
    'mcp_servers.docs.command = "x"',
    { spawn_agent: { ignored: ['mcp_servers.docs'] }, run: { ignored: [] }, run_role: { ignored: [] } },
  ],
  ['', 'agents.default_subagent_model = "gpt-5.5"', { spawn_agent: { model: 'gpt-5.5', effort: "model's default" } }],
  ['features.memories = true', '', { run: { ignored: ['features.memories'] } }],
  [
    '',
    'agents.enabled = false',
    { spawn_agent: { refusal: expect.stringContaining('switched off') }, run: { refusal: null } },
  ],
])('a role with %j, under %j', async (settings, config, routes) => {
  const world = makeWorld({ [SCOUT]: roleToml('scout', settings), [CONFIG]: config });
  expect((await world.json(['show', 'scout'])).routes).toMatchObject(routes);
});

test('finds the role that Codex would: by profile, by project, or built in', async () => {
  const world = makeWorld({
    [SCOUT]: roleToml(),
    [CONFIG]: TRUSTED,
    'project/.codex/agents/a.toml': roleToml(),
    'home/.codex/work.config.toml': '[agents."C# Helper"]\nconfig_file = "helper.toml"\n',
    'home/.codex/helper.toml': oddRole('C# Helper'),
  });
  expect(await world.json(['show', 'scout'])).toMatchObject({ scope: 'project', codes: ['overridden-role'] });
  expect(await world.json(['show', 'scout', '--path', world.root])).toMatchObject({ file: world.path(SCOUT) });
  expect(await world.json(['show', 'C# Helper'])).toMatchObject({ exitCode: 1, codes: ['role-not-found'] });
  expect(await world.json(['show', 'C# Helper', '--profile', 'work'])).toMatchObject({ ok: true, status: 'ok' });
  expect(await world.json(['show', 'explorer'])).toMatchObject({ ok: true, scope: 'built-in', file: null });
});

test('a broken or untrusted role is shown with its cause, and runs on no route', async () => {
  const world = makeWorld({ [SCOUT]: 'name = ', 'project/.codex/agents/a.toml': roleToml('theirs') });
  for (const [name, exitCode, cause] of [
    ['scout', 1, /scout\.toml:1/],
    ['theirs', 0, /not trusted/],
  ]) {
    expect(await world.run(['show', name])).toMatchObject({ exitCode, stdout: expect.stringMatching(cause) });
    const { routes } = await world.json(['show', name]);
    expect(Object.values(routes).filter(({ refusal }) => refusal)).toHaveLength(3);
  }
});

test("shows no secret of a role's servers, and no control character", async () => {
  const role = oddRole('scout', 'mcp_servers.a = { command = "x", args = ["s3cret"], env.KEY = "s3cret" }');
  const world = makeWorld({ [SCOUT]: role.replace('Help.', '\\u001b[2J') });
  for (const flags of [[], ['--full'], ['--json']]) {
    const { stdout } = await world.run(['show', 'scout', ...flags]);
    expect(stdout).toMatch(/mcp_servers\.a/);
    expect(stdout).not.toMatch(/s3cret|\x1b/);
  }
});
