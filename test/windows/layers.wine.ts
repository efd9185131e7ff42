// Which config Codex reads on Windows, and that `prove` starts nothing of it.
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { AppServer } from '../../scripts/codex/app-server/server.ts';
import { measuredCodex } from '../../scripts/codex/binary/installation.ts';
import { OFFLINE_SETTINGS, overrideArgs } from '../../scripts/codex/binary/process.ts';
import { NEWEST_MEASURED } from '../../scripts/codex/binary/versions.ts';
import { loadConfig } from '../../scripts/codex/loader/load-config.ts';
import { Mirror } from '../../scripts/codex/probe/mirror.ts';
import { MCP_SERVER, mcpTable } from '../support/mcp-server.ts';
import { CODEX, CONFIG, makeWorld, roleToml, TRUSTED } from '../support/world.ts';
import { OLDEST, statuses, THREADS, UNELEVATED, windowsCodex, writeSystemFile } from './support.ts';

const MANAGED_IN_HOME = 'home/.codex/managed_config.toml';

test("prove starts neither the machine's MCP server nor that of a role below ~", async () => {
  const world = makeWorld(
    {
      'mcp.cjs': MCP_SERVER,
      [CONFIG]: `${UNELEVATED}agents.scout = { config_file = '~/roles/scout.toml' }`,
      [MANAGED_IN_HOME]: 'model = "gpt-5.5"',
    },
    windowsCodex(OLDEST),
  );
  // Codex takes `~` from the account, whatever USERPROFILE says. The account is the scratch prefix's.
  world.env.USERPROFILE = userInfo().homedir;
  world.write({ [join(userInfo().homedir, 'roles/scout.toml')]: roleToml('scout', mcpTable('own', 'of_role')) });
  writeSystemFile('config.toml', mcpTable('machine', 'of_machine').replace('$ROOT', world.root));
  const started = () => ['of_machine', 'of_role'].filter((name) => world.exists(`started-${name}`));
  expect((await world.json(['prove', 'scout'])).roles).toMatchObject([{ spawned: true, model: 'gpt-5.5' }]);
  expect(started()).toEqual([]);
  await world.spawn(['scout']);
  expect(started()).toEqual(['of_machine', 'of_role']);
});

test("a path of the mirror is shown as the user's own", () => {
  const world = makeWorld({ 'mirror/x': '' });
  const mirror = new Mirror(world.path('mirror'), loadConfig(world.place, measuredCodex(THREADS)), {});
  expect(mirror.unmap(`${mirror.cwd} and ${mirror.codexHome}`)).toBe(`${world.place.cwd} and ${world.place.codexHome}`);
});

test.for([
  [OLDEST, ['shell_tool']],
  [THREADS, []],
  [NEWEST_MEASURED, []],
])('on %s, managed_config.toml switches off %j', async ([release, off]) => {
  const codex = release === NEWEST_MEASURED ? CODEX : windowsCodex(release);
  const world = makeWorld({ [MANAGED_IN_HOME]: 'features.shell_tool = false' }, codex);
  writeSystemFile('managed_config.toml', 'features.shell_snapshot = false');
  const { stdout } = await world.codex([...overrideArgs(OFFLINE_SETTINGS), 'features', 'list']);
  const listed = [...stdout.matchAll(/^(shell_tool|shell_snapshot) .* (true|false)\s*$/gm)];
  expect(listed).toHaveLength(2);
  expect(listed.filter(([, , state]) => state === 'false').map(([, name]) => name)).toEqual(off);
  const { config } = loadConfig({ ...world.place, systemFolder: undefined }, measuredCodex(release));
  expect(Object.keys(config.features ?? {})).toEqual(off);
});

test('a key of [projects] gives trust where it does in Codex', async () => {
  const spellings = {
    'É-exact': (path) => path,
    'É-ascii-case': (path) => path.replace(/[a-z]/g, (letter) => letter.toUpperCase()).replace('C:', 'c:'),
    'É-other-case': (path) => path.replace('É', 'é'),
    'É-verbatim': (path) => `\\\\?\\${path}`,
    'É-slashes': (path) => path.replaceAll('\\', '/'),
  };
  const world = makeWorld({}, windowsCodex());
  const keys = Object.entries(spellings).map(([name, spell]) => {
    world.write({ [`${name}/.git/HEAD`]: 'ref: refs/heads/main\n', [`${name}/.codex/config.toml`]: '' });
    return `projects.'${spell(world.path(name))}'.trust_level = "trusted"`;
  });
  world.write({ [CONFIG]: keys.join('\n') });
  const server = new AppServer(world.binary, world.place, { env: world.env, settings: OFFLINE_SETTINGS });
  const [byCodex, byUs] = [[], []];
  try {
    for (const name of Object.keys(spellings)) {
      const cwd = world.path(name);
      const { layers } = await server.request('config/read', { cwd, includeLayers: true });
      if (!layers.find((layer) => layer.name.type === 'project').disabledReason) byCodex.push(name);
      if (loadConfig({ ...world.place, cwd }, measuredCodex(THREADS)).layers.at(-1).trusted) byUs.push(name);
    }
  } finally {
    await server.close();
  }
  expect(byCodex).toEqual(['É-exact', 'É-ascii-case']);
  expect(byUs).toEqual(byCodex);
});

test("the tests' own trusted project is trusted", async () => {
  const world = makeWorld({ [CONFIG]: TRUSTED, 'project/.codex/agents/scout.toml': roleToml() }, windowsCodex());
  expect(statuses(await world.json(['doctor']))).toEqual(['scout ok']);
});

test("with RUST_BACKTRACE, the cause of a failed start is still Codex's message", async () => {
  // Only the binary finds this fault.
  const world = makeWorld({ [CONFIG]: 'otel.log_user_prompt = "yes"' });
  world.env.RUST_BACKTRACE = '1';
  expect((await world.codex([...overrideArgs(OFFLINE_SETTINGS), 'features', 'list'])).stderr).toMatch(
    /stack backtrace/i,
  );
  const { message } = (await world.json(['doctor'])).findings.find(({ code }) => code === 'codex-refuses-config');
  expect(message).toContain('expected a boolean');
  expect(message).not.toMatch(/<unknown>|backtrace/i);
});
