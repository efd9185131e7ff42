import { readdirSync } from 'node:fs';
import { copySync } from 'fs-extra/esm';
import { expect, test } from 'vitest';
import { packagePath } from '../../scripts/files/package-path.ts';
import { installRole, writeRole } from '../support/flags.ts';
import { copySources } from '../support/repository.ts';
import { slowTierOnly } from '../support/tier.ts';
import { AGENTS, CONFIG, makeWorld, roleToml, runProgram } from '../support/world.ts';

function freshCopy(world) {
  const launcher = `${copySources(world.path('a copy 副本'))}/scripts/rolecast.mjs`;
  return (args, env = world.env, options = {}) =>
    runProgram(process.execPath, [launcher, ...args], { cwd: world.place.cwd, env, ...options });
}

test(
  'after a first run that was killed, three at once install once, and a changed source is built again',
  { timeout: 600_000 },
  async () => {
    slowTierOnly();
    const world = makeWorld();
    const run = freshCopy(world);
    const onStart = (child) => child.stderr.once('data', () => child.kill('SIGKILL'));
    expect((await run(['--version'], world.env, { onStart })).stderr).toContain('installing');
    const all = await Promise.all([run(['setup']), run(['setup', '--scope', 'project']), run(['--version'])]);
    expect(all.map(({ exitCode }) => exitCode)).toEqual([0, 0, 0]);
    expect(all.filter(({ stderr }) => stderr.includes('installing'))).toHaveLength(1);
    expect(all[2].stdout).toMatch(/^[\d.]+\n$/);
    expect(readdirSync(world.path('a copy 副本/dist')).sort()).toEqual(['cache', 'commands']);

    // Of the same length, which is all that V8 checks of the source of cached code.
    const source = 'a copy 副本/scripts/cli/summaries.ts';
    world.write({ [source]: world.read(source).replace('Install the bundled', 'INSTALL THE BUNDLED') });
    expect(await run(['--help'])).toMatchObject({
      stdout: expect.stringContaining('INSTALL THE BUNDLED'),
      stderr: 'rolecast: building into dist/.\n',
    });
  },
);

test('a command needs no code from the package once it has started, and does not bring the folder back', async () => {
  const world = makeWorld({
    [`${AGENTS}/scout.toml`]: roleToml(),
    [CONFIG]: '[agents.scout]\nnickname_candidates = ["A"]\n',
  });
  for (const part of ['scripts', 'dist/commands', 'package.json'])
    copySync(packagePath(part), world.path(`package/${part}`));
  // The first look at the Codex home comes before the diff and the syntax tree are needed.
  const wipe = `const fs = process.getBuiltinModule('node:fs');
    const { openSync } = fs;
    fs.openSync = (file, ...rest) => {
      if (String(file).endsWith('config.toml')) fs.rmSync(${JSON.stringify(world.path('package'))}, { recursive: true, force: true });
      return openSync(file, ...rest);
    };`;
  const launch = [
    '--import',
    `data:text/javascript,${encodeURIComponent(wipe)}`,
    world.path('package/scripts/rolecast.mjs'),
  ];
  const args = ['remove', 'scout', '--dry-run', '--codex-version', '0.177.3'];
  const { exitCode, stdout } = await runProgram(process.execPath, [...launch, ...args], {
    cwd: world.root,
    env: world.env,
  });
  expect([exitCode, stdout, world.exists('package')]).toEqual([0, expect.stringContaining('-[agents.scout]'), false]);
});

test('where it cannot install, it prints the one command to run', async () => {
  const world = makeWorld();
  const offline = { ...world.env, npm_config_offline: 'true', npm_config_cache: world.path('empty-cache') };
  const run = freshCopy(world);
  const { exitCode, stdout, stderr } = await run(['setup', '--json'], offline);
  expect([exitCode, JSON.parse(stdout).findings[0].code]).toEqual([1, 'setup-failed']);
  expect(stderr).toContain(`npm ci --omit=dev --prefix "${world.path('a copy 副本')}"`);
  expect(await run(['mcp', '--json'], offline)).toMatchObject({ exitCode: 1, stdout: '' });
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
