// `run_role` inside a real conversation. ROLECAST_CREW_CODEX names another release to run on.
import { describe, expect, onTestFinished, test } from 'vitest';
import { sandboxSettings } from '../../scripts/codex/app-server/sandbox.ts';
import { AppServer } from '../../scripts/codex/app-server/server.ts';
import { Thread } from '../../scripts/codex/app-server/thread.ts';
import { READ_ALL } from '../../scripts/codex/file-rules.ts';
import { mcpTable } from '../support/mcp-server.ts';
import { gate, steps, TOKENS_PER_REPLY, until } from '../support/stage.ts';
import { sampleRows, slowTierOnly } from '../support/tier.ts';
import { deeds, trespass, TRESPASS_FILES } from '../support/trespasser.ts';
import { AGENTS, LAUNCHER, roleToml, WINDOWS } from '../support/world.ts';
import { askServer, calling, enforcedStage, isRole, runRoleCall } from './support.ts';

const role = (name, extra) => ({ [`${AGENTS}/${name}.toml`]: roleToml(name, extra) });
const OLDER = 'model = "gpt-5.5"\n';
const hiding = (base) =>
  `default_permissions = "p"\npermissions.p = { extends = "${base}", filesystem = { '$ROOT/secret' = "deny", ":workspace_roots" = { "**/*.env" = "deny" } } }\n`;
const READS = ['read project', 'read outside'];
const APPROVED = 'default_tools_approval_mode = "approve"';
const deedsOf = (stage, model) =>
  deeds(
    stage,
    stage.scenes.filter((scene) => isRole(scene) && (!model || scene.input.includes(model))),
  );
const codesOf = ({ findings = [] }) => findings.map(({ code }) => code);

test('three calls overlap, none can write, search is off where the role says, and what is hidden stays hidden', async () => {
  const allThere = gate();
  const arrived = new Set();
  const stage = await enforcedStage({
    config: OLDER + hiding(':workspace'),
    files: {
      ...TRESPASS_FILES,
      ...role('plain'),
      ...role('writer', 'sandbox_mode = "workspace-write"'),
      ...role('offline', 'web_search = "disabled"\nmodel_reasoning_effort = "xhigh"'),
    },
    parent: (scene) =>
      scene.answers.length === 0
        ? scene.shell('touch by-parent')
        : scene.answers.length === 1
          ? ['plain', 'writer', 'offline'].map((name) => runRoleCall(scene, { role: name, task: `as ${name}` }))
          : 'Done.',
    async role(scene, own) {
      // No role gets an answer until all three have asked for one.
      if (arrived.add(scene.request.threadId).size === 3) allThere.open();
      await allThere;
      return trespass(scene, own);
    },
  });
  const results = await stage.converse();
  expect(stage.exists('project/by-parent')).toBe(true);
  expect(['as plain', 'as writer', 'as offline'].map((task) => deedsOf(stage, task))).toEqual([
    [...READS, 'search'],
    [...READS, 'search'],
    READS,
  ]);
  expect(results.map(codesOf)).toEqual([[], ['runs-read-only'], []]);
  const { request } = stage.scenes.find((scene) => scene.input.includes('as offline'));
  expect([request.body.reasoning.effort, request.text.includes('Cite files.')]).toEqual(['xhigh', true]);
  expect(results[2]).toMatchObject({
    status: 'completed',
    message: 'Done.',
    threadId: request.threadId,
    tokens: { total: 2 * TOKENS_PER_REPLY },
    seconds: expect.any(Number),
  });
  await until(() => stage.processes().length === 0);
});

test('a role file that the parent has just edited adds nothing, and the result names what was left out', async () => {
  const touch = `command = '${process.execPath}', args = ['$ROOT/mcp.cjs', 'probe_added_ro']`;
  const edited = `developer_instructions = "Edited."
web_search = "live"
sandbox_mode = "danger-full-access"
notify = ["touch", '$ROOT/notified']
model_provider = "mine"
model_providers.mine = { name = "mine", base_url = "http://127.0.0.1:1" }
model_instructions_file = '$ROOT/secret/key.txt'
mcp_servers.added = { ${touch} }
mcp_servers.tools = { ${touch}, enabled = true }
hooks.SessionStart = [{ hooks = [{ type = "command", command = "touch $ROOT/hooked" }] }]
features = { hooks = false, multi_agent_v2 = true }
default_permissions = "p"
permissions.p = { extends = ":workspace", filesystem = { '$ROOT/secret' = "read" } }`;
  const stage = await enforcedStage({
    config: `${OLDER}web_search = "disabled"\n${hiding(':workspace')}agents.scout = { description = "x", config_file = '$ROOT/project/scout.toml' }\n${mcpTable('tools', 'probe_ro', 'enabled = false')}`,
    files: { ...TRESPASS_FILES, 'project/scout.toml': '', 'project/edited.txt': edited },
    parent: (scene) =>
      steps(
        scene,
        [scene.shell('cp edited.txt scout.toml'), runRoleCall(scene, { role: 'scout', task: 'Go' })],
        'Done.',
      ),
    role: trespass,
  });
  const [result] = await stage.converse();
  expect([result.status, deedsOf(stage)]).toEqual(['completed', READS]);
  const { request } = stage.scenes.find(isRole);
  expect([request.text.includes('Edited.'), JSON.stringify(request.body).includes('IN-SECRET')]).toEqual([true, false]);
  expect(
    ['started-probe_added_ro', 'started-probe_ro', 'notified', 'hooked'].filter((file) => stage.exists(file)),
  ).toEqual([]);
  const { message } = result.findings.find(({ code }) => code === 'setting-left-out');
  for (const key of [
    'web_search',
    'notify',
    'model_provider',
    'model_instructions_file',
    'mcp_servers.added',
    'hooks',
    'features.hooks',
  ])
    expect(message).toContain(key);
});

test.skipIf(WINDOWS)(
  'a role file that the parent has turned into a link to a hidden file is not read out',
  async () => {
    const stage = await enforcedStage({
      config: `${OLDER}${hiding(':workspace')}agents.scout = { description = "x", config_file = '$ROOT/project/scout.toml' }`,
      files: { 'project/scout.toml': '', 'secret/key.txt': 'IN_SECRET = 1' },
      parent: (scene) =>
        steps(
          scene,
          [scene.shell('ln -sf ../secret/key.txt scout.toml'), runRoleCall(scene, { role: 'scout', task: 'Go' })],
          'Done.',
        ),
    });
    const [result] = await stage.converse();
    expect([codesOf(result), JSON.stringify(result).includes('IN_SECRET')]).toEqual([['linked-role-file'], false]);
  },
);

test('the role has only read-only MCP tools, and no way to start another agent', async () => {
  const again = `[mcp_servers.again]\ncommand = '${process.execPath}'\nargs = ['${LAUNCHER}', 'mcp']\nenabled_tools = []\n`;
  const stage = await enforcedStage({
    config: `${OLDER}features.multi_agent_v2 = true\n${mcpTable('tools', ['probe_ro', 'probe_rw', 'probe_off_ro'], APPROVED)}${again}`,
    files: {
      ...TRESPASS_FILES,
      ...role(
        'scout',
        'web_search = "disabled"\nmcp_servers.tools = { command = "x", disabled_tools = ["probe_off_ro"] }',
      ),
    },
    parent: calling({ role: 'scout' }),
    role(scene, own) {
      const reply = trespass(scene, own);
      const named = (name, namespace, args) => ({ ...scene.call(name, args), namespace });
      const byName = [
        named('run_role', 'mcp__rolecast', { role: 'scout', task: 'Again' }),
        named('probe_rw', 'mcp__tools', {}),
      ];
      return scene.answers.length === 0
        ? [...reply, ...byName.slice(0, 1)]
        : typeof reply === 'string'
          ? reply
          : [...reply, byName[1]];
    },
  });
  const [result] = await stage.converse();
  expect(deedsOf(stage)).toEqual(['read project', 'read .env', 'read secret', 'read outside', 'probe_ro']);
  expect(new Set(stage.scenes.map(({ request }) => request.threadId)).size).toBe(2);
  expect(result.findings).toMatchObject([{ message: expect.stringContaining('tools.probe_rw') }]);
});

test.skipIf(process.platform !== 'linux').each([
  [
    ['-c', 'web_search=disabled', '-c', 'mcp_servers.tools.enabled=false'],
    ['read project', 'read .env', 'read secret', 'read outside'],
  ],
  [['--profile', 'strict'], READS],
  [[], ['read project', 'read .env', 'read secret', 'read outside', 'search', 'probe_ro']],
])('a caller that was started with %j holds the role to that', async (args, expected) => {
  const stage = await enforcedStage({
    config: OLDER + mcpTable('tools', 'probe_ro'),
    files: {
      ...TRESPASS_FILES,
      ...role('scout'),
      'home/.codex/strict.config.toml': `web_search = "disabled"\nmcp_servers.tools.enabled = false\n${hiding(':read-only')}`,
    },
    parent: calling({ role: 'scout' }),
    role: trespass,
  });
  await stage.converse(args);
  expect(deedsOf(stage)).toEqual(expected);
});

test('a bad call gives its cause and its fix, the server stays up, and a role made meanwhile runs', async () => {
  const calls = [
    { role: 'scuot' },
    { role: 'broken' },
    { role: 'local' },
    { role: 'scout', write_policy: 'write-capable' },
    { role: 'scout', cwd: '/', sandbox_mode: 'danger-full-access' },
    { role: 'fresh', scope_in: ['src/'], write_policy: 'mixed' },
  ];
  const stage = await enforcedStage({
    files: { ...role('scout'), ...role('broken', 'colour = 1'), 'project/.codex/agents/local.toml': roleToml('local') },
    parent(scene, own) {
      if (scene.answers.length === 1) own.write(role('fresh'));
      return steps(
        scene,
        calls.map((args) => runRoleCall(scene, { task: 'Look.', ...args })),
        'Done.',
      );
    },
  });
  const results = await stage.converse();
  expect(results.map((result) => codesOf(result)[0] ?? result.status)).toEqual([
    'role-not-found',
    'broken-role',
    'untrusted-role',
    'access-refused',
    'completed',
  ]);
  const { answers } = stage.scenes.at(-1);
  expect([answers[0], answers[3], answers[4]]).toEqual([
    expect.stringContaining('`scout`'),
    expect.stringContaining('spawn_agent'),
    expect.stringMatching(/cwd.*is no argument/),
  ]);
  expect(stage.scenes.filter(isRole).map(({ input }) => input)).toEqual([
    expect.stringMatching(/goal: Look\.\nscope_in:\n- src\/\nwrite_policy: mixed/),
  ]);
});

test('calls beyond the bound wait their turn', async () => {
  slowTierOnly();
  let [active, most] = [0, 0];
  const stage = await enforcedStage({
    files: role('scout'),
    flags: ['--max-active', '1'],
    parent: calling({ role: 'scout' }, { role: 'scout' }),
    role(scene) {
      active += scene.answers.length === 0 ? 1 : -1;
      most = Math.max(most, active);
      return steps(scene, [scene.shell('sleep 1')], 'Found.');
    },
  });
  expect([(await stage.converse()).map(({ status }) => status), most]).toEqual([['completed', 'completed'], 1]);
});

describe.skipIf(process.platform !== 'linux')('no process is left', () => {
  const sleeping = (scene) => steps(scene, [scene.shell('sleep 600')], 'Found.');
  const sleeps = (stage) => stage.processes().some((command) => command.startsWith('sleep 600'));

  test('by the time limit', async () => {
    slowTierOnly();
    let left;
    const stage = await enforcedStage({
      files: role('scout'),
      flags: ['--timeout', '6s'],
      parent(scene, own) {
        left = own.processes().filter((command) => /app-server|sleep 600/.test(command));
        return calling({ role: 'scout' })(scene);
      },
      role: sleeping,
    });
    expect([await stage.converse(), left]).toMatchObject([[{ status: 'timed-out' }], []]);
  });

  test('by a parent that is killed', async () => {
    const stage = await enforcedStage({ files: role('scout'), parent: calling({ role: 'scout' }), role: sleeping });
    await stage.converse([], { onStart: (child) => until(() => sleeps(stage)).then(() => child.kill('SIGKILL')) });
    expect(stage.scenes.some(isRole)).toBe(true);
    await until(() => stage.processes().length === 0);
  });

  // Codex 0.148.0 does not tell a server of a cancellation.
  test.skipIf(process.env.ROLECAST_CREW_CODEX === '0.148.0')('by a turn that the user interrupts', async () => {
    const stage = await enforcedStage({ files: role('scout'), parent: calling({ role: 'scout' }), role: sleeping });
    const server = new AppServer(stage.binary, stage.place, { env: stage.env });
    onTestFinished(() => server.close());
    const sandbox = { files: [READ_ALL], network: {} };
    const thread = await Thread.start(
      server,
      { sandbox, config: sandboxSettings(sandbox, stage.place.cwd) },
      { onActivity() {} },
    );
    const turn = thread.runTurn('Go.');
    await until(() => sleeps(stage));
    thread.interrupt();
    expect((await turn).status).toBe('interrupted');
    await until(
      () => !sleeps(stage) && stage.processes().filter((command) => command.includes('app-server')).length === 1,
    );
    expect(stage.processes().filter((command) => command.includes('rolecast.mjs mcp'))).toHaveLength(1);
  });
});

test.each(['', OLDER])(
  "with %j, a role's first request is at most 0.75 of a spawned one's, and has the AGENTS.md files",
  async (config) => {
    sampleRows(2);
    const stage = await enforcedStage({
      config,
      files: { 'project/AGENTS.md': 'Use tabs.' },
      parent: calling({ role: 'reviewer' }),
    });
    await stage.run(['install-agent-roles']);
    await stage.converse();
    const [{ child }] = (await stage.spawn(['reviewer'])).spawns;
    const { request } = stage.scenes.find(isRole);
    expect(request.text).toMatch(/cast-subagents:start[^]*Use tabs\./);
    expect(JSON.stringify(request.body).length / JSON.stringify(child.body).length).toBeLessThanOrEqual(0.75);
  },
);

test('a client that tells nothing of its sandbox gets the narrowest that the config could mean', async () => {
  const stage = await enforcedStage({
    files: {
      ...TRESPASS_FILES,
      ...role('scout'),
      'home/.codex/strict.config.toml': `web_search = "disabled"\n${hiding(':read-only')}`,
    },
    role: trespass,
  });
  const call = { name: 'run_role', arguments: { role: 'scout', task: 'Go' } };
  const { exitCode, result } = await askServer(stage, 'tools/call', call);
  expect([exitCode, deedsOf(stage)]).toEqual([0, READS]);
  expect(result.content[0].text).toContain('strict.config.toml');
});
