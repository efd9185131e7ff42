// Input that is far too large, never ends, or comes from someone who is not the user.
import { execFileSync } from 'node:child_process';
import { truncateSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../scripts/files/limits.ts';
import { create, installRole } from '../support/flags.ts';
import { AGENTS, CONFIG, makeWorld, roleToml, TRUSTED, WINDOWS } from '../support/world.ts';

const FILE = `${AGENTS}/scout.toml`;
const FORECAST = ['doctor', '--codex-version', '0.177.3'];

describe('beyond a limit there is a clear refusal', () => {
  test('file size', async () => {
    const world = makeWorld({ [CONFIG]: '' });
    truncateSync(world.path(CONFIG), LIMITS.fileBytes + 1);
    expect(await world.json(create())).toMatchObject({ exitCode: 1, codes: ['limit-exceeded'] });
  });

  test('standard input', async () => {
    const piped = create({ 'developer-instructions': undefined, 'developer-instructions-file': '-' });
    const input = Buffer.alloc(LIMITS.fileBytes + 1, 'x');
    expect((await makeWorld().json(piped, { input })).findings).toMatchObject([
      { code: 'limit-exceeded', file: 'standard input' },
    ]);
  });

  test.each([
    ['nested lists', { [FILE]: `a = ${'['.repeat(100_000)}` }],
    ['nested keys', { [FILE]: `a${'.a'.repeat(100_000)} = 1` }],
    ['folder depth', { [`${AGENTS}/${'a/'.repeat(LIMITS.folderDepth + 1)}x.toml`]: '' }],
    [
      'file count',
      Object.fromEntries(Array.from({ length: LIMITS.files + 1 }, (_, index) => [`${AGENTS}/${index}`, ''])),
    ],
  ])('%s', async (_, files) => {
    expect((await makeWorld(files).json(FORECAST)).codes).toContain('limit-exceeded');
  });
});

describe.skipIf(WINDOWS)('nothing hangs on', () => {
  // A command that hung in this process could not be timed out.
  const json = (world, args) => world.json(args, { ownProcess: true });

  test('link loops', async () => {
    const loops = { [`${AGENTS}/a`]: { symlink: '.' }, [`${AGENTS}/x.toml`]: { symlink: 'x.toml' } };
    const world = makeWorld({ [FILE]: roleToml(), ...loops, 'home/.codex/AGENTS.md': { symlink: 'AGENTS.md' } });
    expect((await json(world, ['doctor'])).roles).toMatchObject([{ name: 'scout', status: 'ok' }]);
    expect((await json(world, ['prove'])).roles).toMatchObject([{ spawned: true }]);
    expect((await json(world, ['import', world.path(AGENTS), '--scope', 'project'])).imported).toEqual(['scout']);
    expect((await json(world, ['setup'])).codes).toEqual(['unreadable-file']);
  });

  test('a pipe', async () => {
    const world = makeWorld({ [FILE]: roleToml() });
    execFileSync('mkfifo', [world.path(`${AGENTS}/x.toml`)]);
    expect((await json(world, ['doctor'])).roles).toHaveLength(1);
    for (const args of [['import', world.path(`${AGENTS}/x.toml`)], create({ 'role-name': 'x' })]) {
      expect((await json(world, args)).codes).toEqual(['not-a-file']);
    }
    execFileSync('mkfifo', [world.path(CONFIG)]);
    expect((await json(world, ['doctor'])).codes).toContain('not-a-file');
  });
});

test("control characters in someone's role do not reach the terminal", async () => {
  const nasty = '\\u001b[2J\\u009b\\u0007\\r\\u202e';
  const world = makeWorld({
    [FILE]: roleToml(`a${nasty}`, `model = "${nasty}"`),
    [`${AGENTS}/b.toml`]: roleToml('b', `"${nasty}" = 1`),
    'project/c.md': '---\nname: c\ndescription: x\n---\n\x1b]0;title\x07',
  });
  for (const args of [['list'], ['doctor'], ['doctor', '--json'], ['prove'], ['import', 'c.md', '--dry-run']]) {
    const { stdout, stderr } = await world.run(args);
    expect(stdout).toContain('\\u001b');
    expect(stdout + stderr).not.toMatch(/[\0-\x08\x0b-\x1f\x7f-\x9f\u202e]/);
  }
});

test.each([
  [
    'an inline table',
    'agents = {}\nfeatures = { multi_agent = false }\nmcp_servers.a = { command = "x", env = { K = "hunter2" } }',
  ],
  ['a line that is edited', 'agents = { other = { description = "x", token = "hunter2" } }'],
  ['a syntax error', 'token = "hunter2" oops'],
  ['a wrong type', 'mcp_servers.a = { command = "x", env = "hunter2" }'],
  ['a wrong choice', 'otel.exporter = "hunter2"'],
  ['a UTF-16 file', Buffer.from('\uFEFF# api_key = hunter2\ntoken = "hunter2"', 'utf16le')],
])('a secret in %s is not printed', async (_, config) => {
  const world = makeWorld({ [CONFIG]: config, [FILE]: roleToml() });
  for (const args of [installRole({ 'dry-run': true }), ['doctor'], ['doctor', '--fix', '--dry-run'], ['prove']]) {
    const { stdout, stderr } = await world.run(args);
    expect(stdout + stderr).toMatch(/config\.toml|scout/);
    expect(stdout + stderr).not.toContain('hunter2');
  }
});

describe('a cloned project that leads outside itself', () => {
  const PROJECT = ['--scope', 'project'];
  const declared = (file) => `[agents.scout]\ndescription = "x"\nconfig_file = '${file}'\n`;
  const linkedFolder = { 'project/.codex': { symlink: '$ROOT/outside' } };

  test.each([
    ['AGENTS.md', { 'project/AGENTS.md': { symlink: '$ROOT/outside/notes' } }, ['setup', ...PROJECT]],
    [
      'a dangling AGENTS.md',
      { 'project/AGENTS.md': { symlink: '../outside/new' } },
      ['install-agents-gate', ...PROJECT],
    ],
    ['.codex', linkedFolder, create({ scope: 'project', 'role-name': 'new' })],
    ['.codex, on remove', linkedFolder, ['remove', 'scout', ...PROJECT]],
    ['.codex, on a mend', linkedFolder, ['doctor', '--fix']],
    ['.codex, on import', { ...linkedFolder, 'project/a.toml': roleToml('a') }, ['import', 'a.toml', ...PROJECT]],
    ['agents/', { 'project/.codex/agents': { symlink: '$ROOT/outside' } }, ['install-agent-roles', ...PROJECT]],
    [
      'config.toml',
      { 'project/.codex/config.toml': { symlink: '$ROOT/outside/notes' }, 'project/a.toml': roleToml() },
      installRole({ scope: 'project', 'role-config-file': 'a.toml' }),
    ],
    [
      'config_file, on update',
      { 'project/.codex/config.toml': declared('../../outside/agents/scout.toml') },
      create({ scope: 'project', 'update-existing': true, 'developer-instructions': 'New.', template: 'minimal' }),
    ],
    [
      'config_file, on a mend',
      { 'project/.codex/config.toml': declared('$ROOT/outside/agents/scout.toml') },
      ['doctor', '--fix'],
    ],
  ])('through %s cannot write there unasked', async (_, files, args) => {
    const outside = { 'outside/notes': '# mine\n', 'outside/agents/scout.toml': roleToml('scout', 'effort = "low"') };
    const world = makeWorld({ [CONFIG]: TRUSTED, ...outside, ...files });
    const before = world.snapshot();
    expect((await world.json(args)).codes).toContain('outside-project');
    expect(world.snapshot()).toEqual(before);
    expect((await world.json([...args, '--allow-outside'])).changes).not.toEqual([]);
  });

  test('through config_file cannot have a file deleted there', async () => {
    const world = makeWorld({
      'outside/a.toml': roleToml(),
      'project/.codex/config.toml': declared('$ROOT/outside/a.toml'),
    });
    expect((await world.json(['remove', 'scout', ...PROJECT])).codes).toEqual(['file-kept']);
    expect(world.exists('outside/a.toml')).toBe(true);
  });
});
