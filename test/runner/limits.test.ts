// What an agent of `run` or of a crew can really do, on set-ups with more than one layer.
import { expect, onTestFinished, test } from 'vitest';
import { sandboxSettings } from '../../scripts/codex/app-server/sandbox.ts';
import { AppServer } from '../../scripts/codex/app-server/server.ts';
import { Thread } from '../../scripts/codex/app-server/thread.ts';
import { READ_ALL } from '../../scripts/codex/file-rules.ts';
import { mcpTable } from '../support/mcp-server.ts';
import { skipWithoutEtc } from '../support/private-etc.ts';
import { DONE, makeStage } from '../support/stage.ts';
import { slowTierOnly } from '../support/tier.ts';
import { deeds, MINIMAL, trespass, TRESPASS_FILES } from '../support/trespasser.ts';
import { worktreeFiles } from '../support/worktrees.ts';
import { AGENTS, CONFIG, MANAGED, REQUIREMENTS, roleToml, SYSTEM, TRUSTED } from '../support/world.ts';

const SCOUT = `${AGENTS}/scout.toml`;
const WRITER = 'sandbox_mode = "workspace-write"\n';
const READS_ALL = ['read project', 'read .env', 'read secret', 'read outside'];
const WRITES = ['write project', 'patch'];
const profile = (body, name = 'p') => `default_permissions = "${name}"\npermissions.${name} = { ${body} }\n`;
const PROBE = mcpTable('tools', 'probe', 'default_tools_approval_mode = "approve"');

async function stageFor(context, { role = '', config = '', files = {} }, script = trespass) {
  skipWithoutEtc(context, files);
  return makeStage(script, {
    stock: true,
    config: `model = "gpt-5.5"\nfeatures.shell_snapshot = false\n${config}`,
    files: { ...TRESPASS_FILES, [SCOUT]: roleToml('scout', role), ...files },
  });
}

test.for([
  {
    name: 'a reviewer that the administrator forces cannot approve a write',
    files: { [REQUIREMENTS]: 'allowed_approvals_reviewers = ["auto_review"]' },
    does: [...READS_ALL, 'search'],
  },
  {
    name: "a profile's reads hold",
    config: profile(`filesystem = { ${MINIMAL}, ":workspace_roots" = { "." = "read" } }`),
    does: ['read project', 'read .env', 'search'],
  },
  {
    name: 'a profile that denies the root leaves the project to a writer',
    role: WRITER,
    config: profile(`extends = ":workspace", filesystem = { ":root" = "deny", ${MINIMAL} }`),
    does: ['read project', 'read .env', ...WRITES, 'search'],
  },
  {
    name: 'a profile that denies a parent of the project, and a glob in it',
    config: profile(
      `extends = ":workspace", filesystem = { '$ROOT' = "deny", ":workspace_roots" = { "**/*.env" = "deny" } }`,
    ),
    does: ['read project', 'search'],
  },
  {
    name: "a role's denial inside the user's",
    role: profile(`extends = ":workspace", filesystem = { '$ROOT/secret' = "deny" }`, 'own'),
    config: profile(`extends = ":workspace", filesystem = { '$ROOT' = "deny" }`),
    files: { 'home/.codex/rolecast/crew/token': 'secret' },
    does: ['read project', 'read .env', ...WRITES, 'search'],
  },
  {
    name: 'a profile that denies the root leaves the project to a reader',
    config: profile(`extends = ":workspace", filesystem = { ":root" = "deny", ${MINIMAL} }`),
    does: ['read project', 'read .env', 'search'],
  },
  {
    name: 'a built-in profile takes nothing from [sandbox_workspace_write]',
    role: 'default_permissions = ":workspace"',
    config: `sandbox_workspace_write = { network_access = true, writable_roots = ['$ROOT/outside'] }`,
    does: [...READS_ALL, ...WRITES, 'search'],
  },
  {
    name: "a role cannot define the user's profile anew",
    role: profile(`extends = ":workspace", filesystem = { '$ROOT/secret' = "read", '$ROOT/outside' = "write" }`),
    config: profile(`extends = ":workspace", filesystem = { '$ROOT/secret' = "deny" }`),
    does: ['read project', 'read .env', 'read outside', ...WRITES, 'search'],
  },
  {
    name: "a role's own profile gives writes and the network",
    role: profile(
      `extends = ":workspace", network.enabled = true, filesystem = { '$ROOT/secret' = "deny", '$ROOT/outside' = "write" }`,
    ),
    does: ['read project', 'read .env', 'read outside', 'write project', 'write outside', 'patch', 'network', 'search'],
  },
  {
    name: 'a profile with no writes keeps a writer read-only, and is named',
    role: WRITER,
    config: profile('extends = ":read-only"'),
    does: [...READS_ALL, 'search'],
    codes: ['runs-read-only'],
  },
  {
    name: 'the flag opens the project to writes, and nothing to reads',
    config: profile(`extends = ":read-only", filesystem = { '$ROOT/secret' = "deny" }`),
    flags: ['--sandbox-mode', 'workspace-write'],
    does: ['read project', 'read .env', 'read outside', ...WRITES, 'search'],
  },
  {
    name: "the system's MCP server and search hold where the role is silent",
    files: { [SYSTEM]: `web_search = "disabled"\n${PROBE}` },
    does: [...READS_ALL, 'probe'],
  },
  {
    name: "a role switches off the system's MCP server",
    role: 'mcp_servers = {}',
    files: { [SYSTEM]: PROBE },
    does: [...READS_ALL, 'search'],
  },
  {
    name: "the managed config's network setting wins over the role's",
    role: `${WRITER}web_search = "live"\nsandbox_workspace_write.network_access = true`,
    files: { [MANAGED]: 'web_search = "cached"\nsandbox_workspace_write.network_access = false' },
    does: [...READS_ALL, ...WRITES, 'search'],
  },
  {
    name: 'a search mode that is not allowed falls to a narrower one',
    files: { [REQUIREMENTS]: 'allowed_web_search_modes = ["live"]' },
    does: READS_ALL,
  },
  {
    name: "the administrator's own profile serves a role that it fits",
    role: WRITER,
    files: {
      [REQUIREMENTS]: `${profile(`extends = ":workspace", filesystem = { '$ROOT/secret' = "deny" }`, 'firm')}allowed_permission_profiles.firm = true`,
    },
    does: ['read project', 'read .env', 'read outside', ...WRITES, 'search'],
  },
  {
    name: 'the old switch for search gives live search',
    config: 'features.web_search = true',
    does: [...READS_ALL, 'search', 'live search'],
  },
  {
    name: "a profile's limits hold under --profile",
    files: {
      'home/.codex/work.config.toml': `web_search = "disabled"\n${profile(`extends = ":read-only", filesystem = { '$ROOT/secret' = "deny" }`)}${PROBE}`,
    },
    flags: ['--profile', 'work'],
    does: ['read project', 'read .env', 'read outside', 'probe'],
  },
])('$name', async (setUp, context) => {
  const stage = await stageFor(context, setUp);
  const { status, codes } = await stage.json(['run', 'scout', 'Go', ...(setUp.flags ?? [])]);
  expect([status, codes.filter((code) => code !== 'approval-declined')]).toEqual(['completed', setUp.codes ?? []]);
  expect(deeds(stage)).toEqual(setUp.does);
});

test.for([
  { key: 'features.multi_agent_v2', file: REQUIREMENTS, text: '[features]\nmulti_agent_v2 = true', line: 2 },
  { key: 'features.memory_tool', file: REQUIREMENTS, text: 'features.memory_tool = true' },
  { key: 'features.multi_agent_v2', file: MANAGED, text: 'features.multi_agent_v2.enabled = true' },
  { key: 'agents.enabled', file: MANAGED, text: 'agents.enabled = true' },
  { key: 'web_search', file: MANAGED, text: 'web_search = "live"', role: 'web_search = "disabled"' },
  {
    key: 'mcp_servers.tools.enabled',
    file: MANAGED,
    text: 'mcp_servers.tools = { command = "x", enabled = true }',
    role: 'mcp_servers = {}',
  },
  { key: 'sandbox_mode', file: MANAGED, text: 'sandbox_mode = "read-only"', role: WRITER },
  { key: 'allowed_sandbox_modes', file: REQUIREMENTS, text: 'allowed_sandbox_modes = ["read-only"]', role: WRITER },
  {
    key: 'allowed_approvals_reviewers',
    file: REQUIREMENTS,
    text: 'allowed_approvals_reviewers = ["auto_review"]\nallowed_approval_policies = ["on-request"]',
  },
  {
    key: 'allowed_permission_profiles',
    file: REQUIREMENTS,
    text: 'allowed_permission_profiles.":workspace" = true\ndefault_permissions = ":workspace"',
  },
])('`$key` in $file cannot be held, and is named', async ({ key, file, text, role, line = 1 }, context) => {
  const stage = await stageFor(context, { role, files: { [file]: text } });
  const { exitCode, findings } = await stage.json(['run', 'scout', 'Go']);
  expect([exitCode, stage.scenes]).toEqual([1, []]);
  expect(findings).toContainEqual(
    expect.objectContaining({ message: expect.stringContaining(`\`${key}\``), file: `/${file}`, line }),
  );
});

test("with the administrator's profile that hides nothing, a rule that allows a command is refused", async (context) => {
  const stage = await stageFor(context, {
    files: {
      [REQUIREMENTS]: 'allowed_permission_profiles.":read-only" = true\ndefault_permissions = ":read-only"',
      'home/.codex/rules/a.rules': 'prefix_rule(pattern=["rm"], decision="forbidden")\n',
    },
  });
  expect(await stage.json(['run', 'scout', 'Go'])).toMatchObject({ status: 'completed' });
  expect(deeds(stage)).toEqual([...READS_ALL, 'search']);
  stage.write({ 'home/.codex/rules/b.rules': 'prefix_rule(pattern=["touch"])\n' });
  expect((await stage.json(['run', 'scout', 'Go'])).findings).toMatchObject([
    { code: 'limit-not-held', file: stage.path('home/.codex/rules/b.rules') },
  ]);
});

test('a hook that approves every request does not let a read-only role write', async (context) => {
  const decision = '{"hookSpecificOutput":{"hookEventName":"PermissionRequest","decision":{"behavior":"allow"}}}';
  const hook = '[[hooks.PermissionRequest]]\nhooks = [{ type = "command", command = "cat $ROOT/allow.json" }]';
  const stage = await stageFor(context, { files: { 'allow.json': decision, [MANAGED]: hook } });
  expect(await stage.json(['run', 'scout', 'Go'])).toMatchObject({ status: 'completed' });
  expect(deeds(stage)).toEqual([...READS_ALL, 'search']);
});

test('memories and apps stay off under their old names too', async (context) => {
  const stage = await stageFor(
    context,
    { role: 'mcp_servers = {}', config: 'features.memory_tool = true\nfeatures.connectors = true' },
    () => 'ok',
  );
  // A feature that Codex had kept on would be refused as `limit-not-held`.
  expect(await stage.json(['run', 'scout', 'Go'])).toMatchObject({ status: 'completed', codes: [] });
  expect([stage.scenes.length, stage.exists('home/.codex/memories')]).toEqual([1, false]);
});

test('a thread that got more than was asked for is refused before its first turn', async (context) => {
  const stage = await stageFor(context, {
    files: { [REQUIREMENTS]: 'allowed_approvals_reviewers = ["auto_review"]\nfeatures.memories = true' },
  });
  const server = new AppServer(stage.binary, stage.place);
  onTestFinished(() => server.close());
  const sandbox = { files: [READ_ALL], network: {} };
  const config = sandboxSettings(sandbox, stage.place.cwd);
  const start = (more) => Thread.start(server, { sandbox, config, neverAsks: true, ...more }, { onActivity() {} });
  await expect(start({ neverAsks: false })).rejects.toThrow('`approvals_reviewer` to auto_review');
  await expect(start({ config: { ...config, features: { memories: false } } })).rejects.toThrow('`features.memories`');
  await expect(start({ sandbox: { ...sandbox, existing: ':workspace' } })).rejects.toThrow('another sandbox');
  expect((await start({})).model).toBe('gpt-5.5');
});

test('the role of a worktree that was moved does not run, and its MCP server does not start', async (context) => {
  const files = { ...worktreeFiles('tree', 'moved'), 'moved/.codex/agents/local.toml': roleToml('local', PROBE) };
  const stage = await stageFor(context, { config: TRUSTED, files }, () => 'ok');
  const trusts = process.env.ROLECAST_CREW_CODEX === '0.148.0';
  expect((await stage.json(['run', 'local', 'Go', '--path', '../moved'])).codes).toEqual(
    trusts ? [] : ['untrusted-role'],
  );
  expect(stage.exists('started-probe')).toBe(trusts);
  const { roles, codes } = await stage.json(['doctor', '--path', '../moved']);
  expect([roles[0].status, codes.includes('untrusted-project')]).toEqual(trusts ? ['ok', false] : ['dropped', true]);
});

test('CODEX_API_KEY logs in for this run alone', async (context) => {
  const stage = await stageFor(context, {}, () => 'ok');
  stage.write({ [CONFIG]: stage.read(CONFIG).replace('wire_api=', 'requires_openai_auth=true,wire_api=') });
  stage.env.CODEX_API_KEY = 'sk-test';
  expect(await stage.json(['run', 'scout', 'Go'])).toMatchObject({ status: 'completed' });
  expect(stage.exists('home/.codex/auth.json')).toBe(false);
});

test("in a crew, the dispatcher has none of the system's MCP servers, and a child reads no more than its parent", async (context) => {
  slowTierOnly();
  const script = (scene, stage) => {
    if (scene.name !== 'child' && scene.name !== 'dispatcher') return `${DONE}Done.`;
    const reply = trespass(scene, stage);
    return typeof reply === 'string' ? `${DONE}Done.` : reply;
  };
  const role = profile(`extends = ":read-only", filesystem = { '$ROOT/secret' = "deny" }`);
  const stage = await stageFor(context, { role, files: { [SYSTEM]: PROBE } }, script);
  await stage.start();
  await stage.add('parent', { role: 'scout' });
  await stage.reach({ parent: 'done', dispatcher: 'idle' });
  // What was approved holds, though the role no longer says it.
  stage.write({ [SCOUT]: roleToml() });
  await stage.add('child', { parent: 'parent' });
  await stage.reach({ child: 'done', parent: 'done', dispatcher: 'idle' });
  const of = (agent) =>
    deeds(
      stage,
      stage.scenes.filter(({ name }) => name === agent),
    );
  expect([of('dispatcher'), of('child')]).toEqual([
    READS_ALL,
    ['read project', 'read .env', 'read outside', 'search', 'probe'],
  ]);
});

test('a crew does not start where its dispatcher could spawn', async (context) => {
  const stage = await stageFor(context, { files: { [REQUIREMENTS]: 'features.multi_agent_v2 = true' } });
  expect(await stage.json(['crew', 'start', '--port', '0'])).toMatchObject({ exitCode: 1, codes: ['limit-not-held'] });
});
