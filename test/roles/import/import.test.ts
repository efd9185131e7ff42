import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'smol-toml';
import { expect, test } from 'vitest';
import { corpusPath, corpusTest } from '../../support/corpus.ts';
import { makeStage, steps, until } from '../../support/stage.ts';
import { slowTierOnly } from '../../support/tier.ts';
import { AGENTS, CONFIG, makeWorld, roleToml } from '../../support/world.ts';

const FILE = `${AGENTS}/scout.toml`;
const BODY = 'Match `\\d+`.\n\n---\n\nSay """中文""".\n';
const subagent = (fields) => `---\nname: scout\n${fields}\n---\n\n${BODY}`;

corpusTest('installs a whole collection, which Codex then lists', async () => {
  const world = makeWorld();
  const { imported, codes } = await world.json(['import', corpusPath('voltagent'), '--drop-retired-models']);
  expect([imported.length, codes.includes('retired-model')]).toEqual([172, false]);
  expect((await world.spawn()).listed).toEqual(expect.arrayContaining(imported));
  expect((await world.json(['import', corpusPath('voltagent'), '--drop-retired-models'])).changes).toEqual([]);
});

test('copies the chosen roles byte for byte, and warns of a retired model', async () => {
  const text = `# mine\r\n${roleToml('scout', 'model = "gpt-5.4"')}`;
  const world = makeWorld({
    'project/in/a/x.toml': text,
    'project/in/y.toml': roleToml('y'),
    'project/in/z.toml': '=',
  });
  const { imported, codes } = await world.json(['import', 'in', '--role', 'scout']);
  expect([imported, codes, world.read(FILE)]).toEqual([['scout'], ['retired-model'], text]);
});

test('turns a Claude Code subagent into a role that spawns, and says what is left out', async () => {
  const fields = 'description: Finds issue #1\ntools: Read, Grep\nmodel: sonnet\neffort: high\ncolor: red';
  const world = makeWorld({
    'project/.claude/agents/a.md': subagent(fields),
    'project/.claude/agents/README.md': '# Hi',
  });
  const { findings } = await world.json(['import', '.claude']);
  expect(findings.map(({ code, line, message }) => [code, line, /`(\w+)`/.exec(message)[1]])).toEqual([
    ['made-read-only', 4, 'tools'],
    ['not-carried-over', 5, 'model'],
    ['not-carried-over', 7, 'color'],
    ['ignored-key', 4, 'sandbox_mode'],
  ]);
  expect({ ...parse(world.read(FILE)) }).toEqual({
    name: 'scout',
    description: 'Finds issue #1',
    model_reasoning_effort: 'high',
    sandbox_mode: 'read-only',
    developer_instructions: BODY,
  });
  expect((await world.spawn(['scout'])).spawns[0].child.text).toContain(BODY.trim());
});

test.each([
  ['unknown-key', { 'project/in/b.toml': roleToml('b', 'colour = 1') }],
  ['invalid-value', { 'project/in/b.toml': roleToml('a\\nb') }],
  ['duplicate-role', { 'project/in/b.toml': roleToml('Scout') }],
  ['missing-field', { 'project/in/b.md': '---\nname: b\n---\nText' }],
  ['unsupported-effort', { 'project/in/b.toml': roleToml('b', 'model = "gpt-5.5"\nmodel_reasoning_effort = "max"') }],
])('installs nothing where one role has the fault %s, and the rest with --skip-invalid', async (code, files) => {
  const world = makeWorld({ 'project/in/a.toml': roleToml(), ...files });
  const before = world.snapshot();
  const stopped = await world.json(['import', 'in']);
  expect(stopped).toMatchObject({
    exitCode: 1,
    codes: [code],
    findings: [{ hint: expect.stringContaining('--skip-invalid') }],
  });
  expect(world.snapshot()).toEqual(before);
  expect(await world.json(['import', 'in', '--skip-invalid'])).toMatchObject({
    exitCode: 0,
    imported: ['scout'],
    skipped: [
      { file: world.path(Object.keys(files)[0]), reason: expect.stringContaining(stopped.findings[0].message) },
    ],
  });
});

test('lists every skipped file with its reason, and fails where none is valid', async () => {
  const bad = Object.fromEntries([1, 2, 3, 4, 5].map((n) => [`project/in/b${n}.md`, `---\nname: b${n}\n---\nText`]));
  const world = makeWorld(bad);
  expect(await world.json(['import', 'in', '--skip-invalid'])).toMatchObject({ exitCode: 1, imported: [] });
  world.write({ 'project/in/a.toml': roleToml() });
  const { stdout } = await world.run(['import', 'in', '--skip-invalid']);
  expect(stdout).toMatch(
    /Skipped 5 files:\n {2}The agent needs a `description`\.\n( {4}.*b\d\.md\n){5}\nImported 1 role\./,
  );
});

test('shows an MCP command before it writes, without its secrets', async () => {
  const servers =
    'mcpServers:\n  db:\n    command: npx\n    args: [db-mcp, --api-key, hunter2]\n    env: { PASS: hunter2 }';
  const world = makeWorld({ 'project/a.md': subagent(`description: x\n${servers}`), 'home/.codex/rolecast': '' });
  const shown = 'The MCP server `db` runs: npx db-mcp --api-key <hidden> (with PASS)';
  // The file in place of rolecast's folder makes the write fail, so what is shown came before it.
  expect(await world.run(['import', 'a.md'])).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(shown) });
  rmSync(world.path('home/.codex/rolecast'));
  const { stdout } = await world.run(['import', 'a.md', '--dry-run']);
  expect([stdout.includes(shown), stdout.includes('hunter2'), world.exists(FILE)]).toEqual([true, false, false]);
});

test('`run` gives an agent that could only read a read-only sandbox, and starts its MCP server', async () => {
  slowTierOnly();
  const stage = await makeStage(async (scene, { root }) => {
    await until(() => existsSync(join(root, 'started')));
    return steps(scene, [scene.shell('echo x > made.txt')], 'Done.');
  });
  const start = `fs.writeFileSync(process.env.MARK, process.env.PASSED); require(process.argv[1])`;
  const env = { MARK: stage.path('started'), PASSED: '${PASSED}' };
  const server = JSON.stringify({
    command: process.execPath,
    args: ['-e', start, stage.path('mcp.cjs'), 'probe'],
    env,
  });
  stage.write({ 'project/a.md': subagent(`description: x\ntools: Read, Grep\nmcpServers:\n  - own: ${server}`) });
  stage.env.PASSED = 'from the user';
  await stage.json(['import', 'a.md']);
  expect(await stage.json(['run', 'scout', 'Go.'])).toMatchObject({ ok: true });
  expect([stage.exists('project/made.txt'), stage.read('started')]).toEqual([false, 'from the user']);
  await stage.json(['run', 'scout', 'Go.', '--sandbox-mode', 'workspace-write']);
  expect(stage.exists('project/made.txt')).toBe(true);
});

test("keeps the user's own role until --overwrite", async () => {
  const world = makeWorld({ 'project/a.toml': roleToml(), [FILE]: roleToml('scout', '# mine') });
  expect(await world.json(['import', 'a.toml'])).toMatchObject({ changes: [], codes: ['kept-yours'] });
  await world.json(['import', 'a.toml', '--overwrite']);
  expect(world.read(FILE)).toBe(roleToml());
});

test('declares the role for an old Codex', async () => {
  const world = makeWorld({ 'project/a.toml': roleToml() });
  await world.json(['import', 'a.toml', '--codex-version', '0.104.0']);
  expect(parse(world.read(CONFIG))).toMatchObject({ agents: { scout: { config_file: 'agents/scout.toml' } } });
});

test.each([
  [['gone'], 'missing-file'],
  [['agents/gone.md'], 'missing-file'],
  [['.claude/agents'], 'missing-file'],
  [['notes.md'], 'not-a-role'],
  [['.git'], 'not-a-role'],
  [['a.toml', '--role', 'scuot'], 'role-not-found'],
])('refuses %j', async (args, code) => {
  const world = makeWorld({ 'project/notes.md': '# Notes', 'project/a.toml': roleToml() });
  expect(await world.json(['import', ...args])).toMatchObject({ exitCode: 1, codes: [code] });
});
