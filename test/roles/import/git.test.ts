// Every address here is a file:// one, or is mapped to one by git's own `insteadOf`.
import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, readdirSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { parseRepository } from '../../../scripts/roles/import/sources/git.ts';
import { until } from '../../support/stage.ts';
import { makeWorld, WINDOWS } from '../../support/world.ts';
import { named } from './support.ts';

const git = (world, ...args) =>
  execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.invalid', ...args], {
    cwd: world.path('hub/acme/crew'),
    env: world.env,
    stdio: 'pipe',
  }).toString();

function makeHub(files = {}) {
  const inRepository = Object.entries({ 'agents/a.md': named('a'), ...files }).map(([name, text]) => [
    `hub/acme/crew/${name}`,
    text,
  ]);
  const world = makeWorld(Object.fromEntries(inRepository));
  const hub = pathToFileURL(world.path('hub')).href;
  world.write({
    gitconfig: `[url "${hub}/"]\ninsteadOf = https://github.com/\ninsteadOf = https://me:hunter2@github.com/\n`,
  });
  mkdirSync(world.path('tmp'));
  Object.assign(world.env, {
    GIT_CONFIG_GLOBAL: world.path('gitconfig'),
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_ALLOW_PROTOCOL: 'file',
    TMPDIR: world.path('tmp'),
  });
  git(world, 'init', '--initial-branch=main');
  git(world, 'add', '.');
  git(world, 'commit', '-m', 'one');
  return Object.assign(world, {
    url: `${hub}/acme/crew`,
    leftOver: () => readdirSync(world.path('tmp')).filter((name) => name.startsWith('rolecast')),
  });
}

function putScript(world, name, text) {
  world.write({ [name]: `#!/bin/sh\n${text}\n` });
  chmodSync(world.path(name), 0o755);
}

test.each([
  ['acme/crew', { url: 'https://github.com/acme/crew' }],
  ['git@example.invalid:acme/crew.git', { url: 'git@example.invalid:acme/crew.git' }],
  ['https://me:pw@example.invalid/crew/', { label: 'https://example.invalid/crew' }],
  ['https://github.com/a/b/tree/v1/my%20agents/', { url: 'https://github.com/a/b', branch: 'v1', path: 'my agents' }],
])('%s is a repository', (operand, repository) => {
  expect(parseRepository(operand)).toMatchObject(repository);
});

test.each(['./a/b', '.claude/agents', '~/agents', 'a/b/c', 'a/..', 'agents/a.md', 'C:\\agents', '-x/y', 'ext::x'])(
  '%s is none',
  (operand) => {
    expect(parseRepository(operand)).toBeUndefined();
  },
);

test('imports from a URL, names files by it, and leaves no folder', async () => {
  const world = makeHub({ 'agents/b.md': 'Text', 'commands/c.md': named('c') });
  expect(await world.json(['import', world.url])).toMatchObject({
    imported: ['a'],
    skipped: [{ file: `${world.url}/agents/b.md` }],
  });
  const { stdout } = await world.run(['import', 'acme/crew'], { cwd: world.path('home') });
  expect(stdout).toMatch(/ https:\/\/github.com\/acme\/crew\/agents\/b.md\n\nNothing to change/);
  expect(world.leftOver()).toEqual([]);
});

test('an existing path wins over OWNER/REPO, and a page of GitHub gives a branch and a folder', async () => {
  const world = makeHub({ 'more/b.md': named('b') });
  git(world, 'branch', 'old');
  git(world, 'rm', '-r', 'more');
  git(world, 'commit', '-m', 'two');
  world.write({ 'project/acme/crew/local.md': named('local') });
  expect((await world.json(['import', 'acme/crew'])).imported).toEqual(['local']);
  expect((await world.json(['import', 'https://github.com/acme/crew/tree/old/more'])).imported).toEqual(['b']);
});

test("a failed fetch gives git's words, and no credentials", async () => {
  const world = makeHub();
  const { stdout, stderr, exitCode } = await world.run(['import', 'https://me:hunter2@github.com/acme/gone']);
  expect([exitCode, world.leftOver()]).toEqual([1, []]);
  expect(stderr).toMatch(/git-failed: .*does not appear to be a git repository/);
  expect(stdout + stderr).not.toContain('hunter2');
});

describe.skipIf(WINDOWS)('the clone', () => {
  test('runs no hook, fetches no submodule and follows no link out', async () => {
    const world = makeHub({ 'agents/out.md': { symlink: '$ROOT/private/p.md' }, out: { symlink: '$ROOT/private' } });
    world.write({ 'private/p.md': named('private') });
    git(world, 'submodule', 'add', world.url, 'sub');
    git(world, 'commit', '-m', 'two');
    putScript(world, 'hooks/post-checkout', 'touch $ROOT/hook-ran');
    world.write({
      gitconfig: `${world.read('gitconfig')}[core]\nhooksPath = $ROOT/hooks\n[submodule]\nrecurse = true\n`,
    });
    const { imported, skipped } = await world.json(['import', world.url]);
    expect([imported, world.exists('hook-ran')]).toEqual([['a'], false]);
    expect(skipped.map(({ file }) => file.slice(world.url.length)).sort()).toEqual([
      '/.gitmodules',
      '/agents/out.md',
      '/out',
    ]);
    expect((await world.json(['import', 'https://github.com/acme/crew/tree/main/out'])).codes).toEqual(['not-a-role']);
    git(world, 'clone', world.url, world.path('plain-clone'));
    expect(world.exists('hook-ran')).toBe(true);
  });

  test('is shallow, cannot ask for a password, and is removed on Ctrl-C', async () => {
    const world = makeHub();
    const realGit = execFileSync('sh', ['-c', 'command -v git']).toString().trim();
    // This git clones, then asks for credentials as a server would make it, and then hangs.
    const script = [
      `${realGit} "$@"; for last; do :; done; ls "$last/.git" > $ROOT/clone`,
      `printf 'protocol=https\\nhost=example.invalid\\n' | ${realGit} credential fill 2> $ROOT/credential`,
      'touch $ROOT/started; exec sleep 100',
    ];
    putScript(world, 'bin/git', script.join('\n'));
    putScript(world, 'askpass', 'touch $ROOT/asked; echo x');
    const env = {
      ...world.env,
      PATH: `${world.path('bin')}:${world.env.PATH}`,
      GIT_ASKPASS: world.path('askpass'),
      LC_ALL: 'C',
    };
    const onStart = (child) => until(() => world.exists('started')).then(() => child.kill('SIGINT'));
    expect(await world.run(['import', world.url], { env, onStart })).toMatchObject({ signal: 'SIGINT' });
    expect(world.read('clone')).toContain('shallow');
    expect(world.read('credential')).toContain('terminal prompts disabled');
    expect([world.exists('asked'), world.leftOver()]).toEqual([false, []]);
  });

  test('says so when there is no git', async () => {
    const world = makeHub();
    const { findings } = await world.json(['import', world.url, '--codex-version', '0.177.3'], {
      env: { ...world.env, PATH: world.path('tmp') },
    });
    expect(findings).toMatchObject([{ code: 'git-failed', hint: expect.stringContaining('Install git') }]);
  });
});
