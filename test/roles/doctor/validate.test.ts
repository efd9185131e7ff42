import { expect, test } from 'vitest';
import { corpusPath, corpusTest } from '../../support/corpus.ts';
import { AGENTS, CONFIG, makeWorld, roleToml } from '../../support/world.ts';

const FILE = `${AGENTS}/scout.toml`;
const validate = (world, ...args) => world.json(['validate-role', '--role-name', 'scout', ...args]);

test('reports every fault at once, with its line and the likely fix', async () => {
  const faults =
    'reasoning_effort = "high"\nsandbox_mode = "readonly"\nmodel_verbosity = 3\nmodel = "gpt-5.5"\nmodel_reasoning_effort = "max"\n[mcp_servers.docs]\nenabeld = false\n';
  const world = makeWorld({
    [FILE]: roleToml('scout', faults),
    [CONFIG]: '[agents.scout]\nconfig_file = "agents/scout.toml"\ndescripton = "x"\n',
  });
  const { findings, exitCode } = await validate(world);
  expect(exitCode).toBe(1);
  expect(
    findings
      .filter(({ code }) => code !== 'ignored-key')
      .map(({ code, line, hint }) => [code, line, /mean `([\w-]+)`/.exec(hint)?.[1]]),
  ).toEqual([
    ['unknown-key', 4, 'model_reasoning_effort'],
    ['invalid-value', 6, undefined],
    ['invalid-value', 5, 'read-only'],
    ['mcp-transport', 9, undefined],
    ['ignored-declaration-key', 3, 'description'],
    ['unsupported-effort', 8, undefined],
    ['unknown-nested-key', 10, 'enabled'],
  ]);
});

test('names all the required fields that are missing', async () => {
  const { findings } = await validate(makeWorld({ [FILE]: 'model = "gpt-5.5"\n' }));
  expect(findings.map(({ message }) => /`(\w+)`/.exec(message)[1]).sort()).toEqual([
    'description',
    'developer_instructions',
    'name',
  ]);
});

test('a warning fails only with --strict', async () => {
  const world = makeWorld({ [FILE]: roleToml('scout', 'sandbox_mode = "read-only"\n') });
  expect([(await validate(world)).exitCode, (await validate(world, '--strict')).exitCode]).toEqual([0, 1]);
});

test('checks a file that is not installed, unless a config should declare it', async () => {
  const world = makeWorld({ 'project/draft.toml': roleToml(), [CONFIG]: '' });
  expect(await validate(world)).toMatchObject({ exitCode: 1, codes: ['role-not-found'] });
  expect(await validate(world, '--role-config', 'draft.toml')).toMatchObject({ exitCode: 0, codes: ['not-installed'] });
  expect((await validate(world, '--role-config', 'draft.toml', '--config', world.path(CONFIG))).exitCode).toBe(1);
});

test('reads a config under any name', async () => {
  const world = makeWorld({ 'x/other.toml': '[agents.scout]\nconfig_file = "s.toml"\n', 'x/s.toml': roleToml() });
  expect(await validate(world, '--config', world.path('x/other.toml'))).toMatchObject({ ok: true, findings: [] });
});

test('refuses a schema that is not one', async () => {
  expect((await validate(makeWorld({ 'project/s.json': '{}' }), '--schema', 's.json')).codes).toEqual([
    'invalid-schema',
  ]);
});

corpusTest("--schema judges by Codex's own schema", async () => {
  const world = makeWorld({ [FILE]: roleToml('scout', 'daybreak = true\nmodel_verbosity = "loud"\n') });
  const { findings } = await validate(world, '--schema', corpusPath('codex-config.schema.json'));
  // That schema is older than the `daybreak` key.
  expect(findings.filter(({ severity }) => severity === 'error')).toMatchObject([
    { code: 'unknown-key', line: 4 },
    { code: 'invalid-value', line: 5, hint: expect.stringContaining('low, medium, high') },
  ]);
});
