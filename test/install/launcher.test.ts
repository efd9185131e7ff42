import { expect, test } from 'vitest';
import { packagePath } from '../../scripts/files/package-path.ts';
import { installRole, writeRole } from '../support/flags.ts';
import { copySources } from '../support/repository.ts';
import { AGENTS, makeWorld, runProgram } from '../support/world.ts';

function freshCopy(world) {
  const launcher = `${copySources(world.path('a copy 副本'))}/scripts/rolecast.mjs`;
  return (args, env = world.env) => runProgram(process.execPath, [launcher, ...args], { cwd: world.place.cwd, env });
}

test('two first runs at once both work, and a changed source is built again', { timeout: 600_000 }, async () => {
  const world = makeWorld({ 'a copy 副本/dist/setup.lock': '999999999' });
  const run = freshCopy(world);
  const both = await Promise.all([run(['setup']), run(['setup', '--scope', 'project'])]);
  expect(both.map(({ exitCode }) => exitCode)).toEqual([0, 0]);
  expect(both.filter(({ stderr }) => stderr.includes('installing'))).toHaveLength(1);

  const source = 'a copy 副本/scripts/cli/summaries.ts';
  world.write({ [source]: world.read(source).replace('Install the bundled roles', 'Changed words') });
  expect(await run(['--help'])).toMatchObject({
    stdout: expect.stringContaining('Changed words'),
    stderr: 'rolecast: building into dist/.\n',
  });
});

test('where it cannot install, it prints the one command to run', async () => {
  const world = makeWorld();
  const offline = { ...world.env, npm_config_offline: 'true', npm_config_cache: world.path('empty-cache') };
  const { exitCode, stdout, stderr } = await freshCopy(world)(['setup', '--json'], offline);
  expect([exitCode, JSON.parse(stdout).findings[0].code]).toEqual([1, 'setup-failed']);
  expect(stderr).toContain(`npm ci --omit=dev --prefix "${world.path('a copy 副本')}"`);
});

test('the five scripts run with tsx, from another folder and through links', async () => {
  const world = makeWorld();
  const calls = [
    writeRole({ output: '~/.codex/agents/scout.toml' }),
    installRole(),
    ['validate-role', '--role-name', 'scout'],
    ['install-agents-gate'],
    ['install-agent-roles'],
  ];
  for (const [name, ...args] of calls) {
    world.write({ [`bin/${name}.ts`]: { symlink: packagePath(`scripts/${name}.ts`) } });
    const tsx = [packagePath('node_modules/tsx/dist/cli.mjs'), world.path(`bin/${name}.ts`), ...args, '--json'];
    expect(
      JSON.parse((await runProgram(process.execPath, tsx, { cwd: world.place.cwd, env: world.env })).stdout).ok,
    ).toBe(true);
  }
  expect(world.exists(`${AGENTS}/reviewer.toml`)).toBe(true);
});
