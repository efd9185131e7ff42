import { parse } from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { create, writeRole } from '../../support/flags.ts';
import { AGENTS, CONFIG, makeWorld, roleToml } from '../../support/world.ts';

const written = (world) => parse(world.read('project/scout.toml'));

test('writes only what was asked for, and says what else there is', async () => {
  const world = makeWorld();
  const { stdout } = await world.run(writeRole({ model: ' GPT-6-Sol', reasoning: 'High' }));
  expect(world.read('project/scout.toml')).toBe(
    'name = "scout"\nmodel = "gpt-6-sol"\nmodel_reasoning_effort = "high"\ndeveloper_instructions = """\nCite files."""\n',
  );
  expect(stdout).toMatch(/Configured now:[^]*model = gpt-6-sol[^]*Available but not set:[^]*--sandbox-mode/);
});

test('`inherit` omits the key, and nothing is guessed', async () => {
  const world = makeWorld();
  const missing = await world.json(writeRole({ model: undefined, reasoning: undefined }));
  expect(missing).toMatchObject({ exitCode: 2, findings: [{ message: 'Missing: --model, --reasoning.' }] });
  await world.json(writeRole({ model: 'Inherit' }));
  expect(Object.keys(written(world))).toEqual(['name', 'developer_instructions']);
});

test('in a file that exists, only the given keys change', async () => {
  const world = makeWorld({
    'project/scout.toml':
      "# mine\nname = 'scout'\nmodel = 'x'\nmodel_verbosity = 'low' # why\ndeveloper_instructions = 'Cite files.'\n",
  });
  await world.json(writeRole());
  expect(world.read('project/scout.toml')).toBe(
    "# mine\nname = 'scout'\nmodel_verbosity = 'low' # why\ndeveloper_instructions = 'Cite files.'\n",
  );
  expect((await world.json(writeRole({ 'role-name': 'other' }))).codes).toEqual(['file-taken']);
});

const LIMITS = {
  'sandbox-mode': 'Workspace Write',
  'network-access': 'true',
  'writable-roots': 'build, /data',
  'web-search': 'Live',
  'mcp-clear': true,
};

test.each([
  ['0.177.3', ['sandbox_mode', 'web_search', 'sandbox_workspace_write', 'mcp_servers']],
  ['0.148.0', ['sandbox_mode', 'sandbox_workspace_write']],
  ['0.104.0', []],
])('warns of the keys that Codex %s ignores', async (version, ignored) => {
  const world = makeWorld();
  const { findings } = await world.json(writeRole({ ...LIMITS, 'codex-version': version }));
  expect(findings.map(({ message }) => /ignores `(\w+)`/.exec(message)?.[1])).toEqual(ignored);
  expect(written(world)).toMatchObject({
    sandbox_mode: 'workspace-write',
    web_search: 'live',
    sandbox_workspace_write: { network_access: true, writable_roots: ['build', '/data'] },
  });
});

describe('MCP flags', () => {
  const SERVERS = `[mcp_servers.local]\ncommand = "true"\nargs = ["--key", "SECRET"]\nenv = { TOKEN = "SECRET" }\nenabled = false
[mcp_servers.query]\nurl = "http://127.0.0.1:1/mcp?key=SECRET"\nenabled = false
[mcp_servers.inpath]\nurl = "http://127.0.0.1:1/s/SECRET/mcp"\nenabled = false
[mcp_servers.plain]\nurl = "http://127.0.0.1:1/mcp"\nhttp_headers = { Authorization = "SECRET" }\nenabled = false\n`;

  test('write roles that Codex loads, with no secret in them', async () => {
    const world = makeWorld({ [CONFIG]: SERVERS });
    const choices = {
      on: { 'mcp-enable': 'local,query,inpath,plain' },
      off: { 'mcp-disable': 'local,query,unheard-of' },
      clear: { 'mcp-clear': true, 'mcp-enable': 'plain' },
    };
    for (const [name, choice] of Object.entries(choices)) {
      expect((await world.json(create({ 'role-name': name, ...choice }))).ok).toBe(true);
      expect(world.read(`${AGENTS}/${name}.toml`)).not.toContain('SECRET');
    }
    const { mcp_servers: servers } = parse(world.read(`${AGENTS}/clear.toml`));
    expect(Object.entries(servers).map(([name, { enabled }]) => `${name} ${enabled}`)).toEqual([
      'plain true',
      'local false',
      'query false',
      'inpath false',
    ]);
    const { warnings, listed } = await world.spawn();
    expect(warnings).toEqual([]);
    expect(listed).toEqual(expect.arrayContaining(Object.keys(choices)));
  });

  test('refuse what cannot work', async () => {
    const world = makeWorld({ [CONFIG]: SERVERS, 'project/scout.toml': roleToml() });
    const unknown = await world.json(writeRole({ 'mcp-enable': 'locl' }));
    expect(unknown.findings[0].hint).toContain('Did you mean `local`?');
    expect((await world.json(writeRole({ 'mcp-enable': 'query', 'codex-version': '0.148.0' }))).codes).toEqual([
      'mcp-secret',
    ]);
    expect(world.read('project/scout.toml')).toBe(roleToml());
  });
});
