// The main job outside the checkout, by each way of installing, on each supported Node.
import { execFileSync } from 'node:child_process';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { packagePath } from '../../scripts/files/package-path.ts';
import { create } from '../support/flags.ts';
import { fetchPackage } from '../support/releases.ts';
import { publishRepository } from '../support/repository.ts';
import { makeWorld, runProgram, WINDOWS } from '../support/world.ts';

const NODES = ['20.19.0', '22.22.0'];
const NODE_PACKAGE = { linux: 'node-linux', darwin: 'node-bin-darwin', win32: 'node-win' }[process.platform];

function npm(args, cwd, env) {
  return execFileSync('npm', [...args, '--no-audit', '--no-fund'], {
    cwd,
    env,
    encoding: 'utf8',
    stdio: 'pipe',
    shell: WINDOWS,
  });
}

/** Each gives the launcher's path, and says whether the package comes built. */
const WAYS = {
  'skills add'(world, repository, node) {
    const add = [packagePath('node_modules/skills/bin/cli.mjs'), 'add', pathToFileURL(repository).href];
    execFileSync(node, [...add, '-g', '-a', 'codex', '-y'], { cwd: world.root, env: world.env });
    return { launcher: 'home/.agents/skills/cast-subagents/scripts/rolecast.mjs', isBuilt: false };
  },
  'an npm pack tarball'(world, repository) {
    npm(['ci'], repository, world.env);
    const tarball = npm(['pack', '--silent'], repository, world.env).trim().split('\n').at(-1);
    npm(['install', join(repository, tarball)], world.path('app'), world.env);
    return { launcher: 'app/node_modules/rolecast/scripts/rolecast.mjs', isBuilt: true };
  },
  'npm install of a git URL'(world, repository) {
    npm(['install', `git+${pathToFileURL(repository).href}`], world.path('app'), world.env);
    return { launcher: 'app/node_modules/rolecast/scripts/rolecast.mjs', isBuilt: true };
  },
};

describe.each(NODES)('on Node %s', (version) => {
  let node;
  beforeAll(() => {
    const name = `${NODE_PACKAGE}-${process.arch}`;
    node = join(fetchPackage(name, version), name, 'bin', WINDOWS ? 'node.exe' : 'node');
  });

  test.each(Object.keys(WAYS))('from %s, setup and create give roles that spawn', { timeout: 600_000 }, async (way) => {
    const world = makeWorld({ 'app/package.json': '{}' });
    Object.assign(world.env, { PATH: dirname(node) + delimiter + process.env.PATH, DISABLE_TELEMETRY: '1' });
    const { launcher, isBuilt } = WAYS[way](world, publishRepository(world.path('repository')), node);
    const rolecast = (args) =>
      runProgram(node, [world.path(launcher), ...args], { cwd: world.place.cwd, env: world.env });

    const setup = await rolecast(['setup']);
    expect([setup.exitCode, setup.stderr === ''], setup.stderr).toEqual([0, isBuilt]);
    expect(await rolecast(create())).toMatchObject({ exitCode: 0, stderr: '' });
    expect(await rolecast(['lineup', 'code-and-docs'])).toMatchObject({ exitCode: 0 });
    const { roles } = JSON.parse((await rolecast(['prove', '--json'])).stdout);
    expect(roles.filter(({ spawned }) => spawned)).toHaveLength(8);
  });
});
