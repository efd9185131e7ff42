// What stands in the way of a write is named, with its fix.
import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, closeSync, existsSync, openSync, readdirSync } from 'node:fs';
import { copySync } from 'fs-extra/esm';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../../scripts/files/package-path.ts';
import { create, installRole } from '../../support/flags.ts';
import { runSabotaged } from '../../support/sabotage.ts';
import { AGENTS, CONFIG, LAUNCHER, makeWorld, roleToml, runProgram, WINDOWS } from '../../support/world.ts';

const VERSION = ['--codex-version', '0.177.3'];
const STATE = 'home/.codex/rolecast';
const IS_ROOT = process.getuid?.() === 0;
const canMount = spawnSync('unshare', ['--mount', 'true']).status === 0;

test.each([
  ['project/.codex', '', ['setup', '--scope', 'project'], 'an empty file'],
  ['project/.codex', '', ['setup', '--scope', 'project', '--dry-run'], 'an empty file'],
  ['project/.codex/agents', 'x', create({ scope: 'project' }), 'a file'],
  [AGENTS, '', ['install-agent-roles'], 'an empty file'],
  [STATE, 'x', ['setup'], 'a file'],
  [`${STATE}/backups`, 'x', ['setup'], 'a file'],
  ...(WINDOWS ? [] : [[STATE, { symlink: 'gone' }, ['setup'], 'a link that leads nowhere']]),
])('%s holds %j, and %j needs a folder there', async (name, content, args, what) => {
  const world = makeWorld({ [name]: content });
  const before = world.snapshot();
  expect((await world.json([...args, ...VERSION])).findings).toMatchObject([
    { code: 'not-a-folder', file: world.path(name), message: expect.stringContaining(what) },
  ]);
  expect(world.snapshot()).toEqual(before);
});

test.skipIf(!canMount).each([
  ['home', []],
  ['project', ['--scope', 'project']],
])('a first `setup` with the %s mounted read-only says what to approve', async (folder, flags) => {
  const world = makeWorld();
  const mounted = ['--mount', 'sh', '-ec', 'mount --bind -o ro "$0" "$0"; exec "$@"', world.path(folder)];
  const setup = [process.execPath, LAUNCHER, 'setup', ...flags, '--path', world.place.cwd, ...VERSION, '--json'];
  const { stdout } = await runProgram('unshare', [...mounted, ...setup], { env: world.env });
  expect(JSON.parse(stdout).findings).toMatchObject([{ code: 'read-only', hint: expect.stringContaining('approve') }]);
});

describe('a config.toml that another program holds open', () => {
  const install = async (plan) => {
    const world = makeWorld({ [CONFIG]: '# mine\n', [`${AGENTS}/scout.toml`]: roleToml() });
    const { stdout } = await runSabotaged(world, [...installRole(), ...VERSION], { step: 1, ...plan });
    return { world, ...JSON.parse(stdout) };
  };
  const REPLACE = '^renameSync .*config\\.toml$';
  const READ = '^openSync .*\\.codex.config\\.toml \\d';
  const WAYS = [
    { fault: 'EPERM', only: REPLACE, platform: 'win32' },
    { fault: 'EBUSY', only: REPLACE },
    { fault: 'EBUSY', only: READ },
  ];

  test.each(WAYS)('for a moment is written: %j', async (plan) => {
    const { world, ok } = await install(plan);
    expect([ok, world.read(CONFIG)]).toEqual([true, expect.stringContaining('[agents.scout]')]);
  });

  test.each(WAYS)('for good is in use, and not read-only: %j', async (plan) => {
    const { world, findings } = await install({ ...plan, lasting: true });
    expect(findings).toMatchObject([{ code: 'file-in-use', file: world.path(CONFIG) }]);
    expect([world.read(CONFIG), world.exists(`${STATE}/pending`)]).toEqual(['# mine\n', false]);
  });
});

describe.skipIf(WINDOWS)('a backup that only root can read', () => {
  /** Two changes. Root can read anything, so as root the commands that follow run as another user. */
  async function closeNewest(part) {
    const world = makeWorld();
    for (const name of ['first', 'second']) await world.json([...create({ 'role-name': name }), ...VERSION]);
    const ids = readdirSync(world.path(`${STATE}/backups`));
    for (const name of ['scripts', 'dist/commands/undo.cjs.sources.json', 'dist/commands/undo.cjs', 'package.json'])
      copySync(packagePath(name), world.path(`package/${name}`));
    if (IS_ROOT) execFileSync('chown', ['-R', '54321', world.root]);
    const closed = world.path(`${STATE}/${part.replace('ID', ids[1])}`);
    chmodSync(closed, 0);
    const run = async (...args) => {
      const options = { cwd: world.root, env: world.env, ...(IS_ROOT && { uid: 54321, gid: 54321 }) };
      const launcher = world.path('package/scripts/rolecast.mjs');
      return JSON.parse((await runProgram(process.execPath, [launcher, ...args, '--json'], options)).stdout);
    };
    return { world, ids, closed, run, reopen: () => chmodSync(closed, 0o700) };
  }

  test.each(['backups/ID', 'backups/ID/journal.json', 'backups/ID/0-after-second.toml', 'backups', '.'])(
    'stops `undo`, which names %s',
    async (part) => {
      const { world, closed, run, reopen } = await closeNewest(part);
      const { findings } = await run('undo').finally(reopen);
      expect(findings).toMatchObject([{ code: 'unreadable-backup', file: expect.stringContaining(closed) }]);
      expect(readdirSync(world.path(AGENTS))).toEqual(['first.toml', 'second.toml']);
    },
  );

  test('is reported by `undo --list`, and leaves the others to be undone by name', async () => {
    const { world, ids, run, reopen } = await closeNewest('backups/ID');
    const results = [await run('undo', '--list'), await run('undo', ids[1]), await run('undo', ids[0])];
    reopen();
    const findings = [{ code: 'unreadable-backup' }];
    expect(results).toMatchObject([{ backups: [{ id: ids[0] }], findings }, { findings }, { ok: true }]);
    expect(readdirSync(world.path(AGENTS))).toEqual(['second.toml']);
  });
});

test.skipIf(!existsSync('/dev/full')).each([['list', ...VERSION], ['list', '--json', ...VERSION], ['--help']])(
  '`%s` into a full disk says so in one line',
  (...args) => {
    const world = makeWorld();
    const full = openSync('/dev/full', 'w');
    const options = { cwd: world.place.cwd, env: world.env, stdio: ['ignore', full, 'pipe'], encoding: 'utf8' };
    const { status, stderr } = spawnSync(process.execPath, [LAUNCHER, ...args], options);
    closeSync(full);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^rolecast: .*ENOSPC.*\n$/)]);
  },
);
