import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../scripts/files/package-path.ts';
import { corpusPath, corpusTest } from '../support/corpus.ts';
import { AGENTS, CONFIG, makeWorld, roleToml, TRUSTED } from '../support/world.ts';
import { SAVED_AS } from './support.ts';

const OWN = 'home/.codex/rolecast/role-lineups.md';
const SHAPES = '| Shape | Lineup | Mode |\n|---|---|---|\n';
const ROLES = '| Role | Capability | Reason | Stand-ins | Waits for |\n|---|---|---|---|---|\n';
const MINE = '| mine | reviewer, worker | mixed |\n';

function castWorld(files = {}) {
  const world = makeWorld(files);
  cpSync(packagePath('agents/categories'), world.path(AGENTS), { recursive: true });
  return world;
}
const names = ({ roles }) => roles.map(({ name }) => name);

test.each([
  ['multi-axis-review', 'read-only', [['reviewer', 'code-mapper', 'docs-researcher']]],
  ['code-and-docs', 'read-only', [['code-mapper', 'docs-researcher']]],
  ['option-research', 'read-only', [['search-specialist'], ['knowledge-synthesizer']]],
  ['codebase-exploration', 'read-only', [['code-mapper', 'search-specialist']]],
  ['regression-risk', 'read-only', [['code-mapper', 'reviewer', 'search-specialist']]],
  ['explore-then-fix', 'mixed', [['code-mapper', 'reviewer'], ['worker']]],
  ['coverage-follow-up', 'write-capable', [['reviewer'], ['test-automator']]],
  ['broad-planning', 'read-only', [['code-mapper'], ['task-distributor']]],
])('%s is %s, in the waves %j', async (shape, mode, waves) => {
  const world = castWorld();
  const before = world.snapshot();
  const result = await world.json(['lineup', shape]);
  expect(result).toMatchObject({ ok: true, codes: [], mode, waves, missing: [] });
  expect(names(result).sort()).toEqual(waves.flat().sort());
  expect(result.roles.filter(({ capability, reason }) => !capability || !reason)).toEqual([]);
  expect(world.snapshot()).toEqual(before);
});

test('a shape forgives case and spaces, and a slip or no shape gets the valid ones', async () => {
  const world = castWorld();
  expect((await world.json(['lineup', ' Code and Docs '])).shape).toBe('code-and-docs');
  const slip = await world.json(['lineup', 'code-and-doc']);
  expect(slip).toMatchObject({ exitCode: 1, codes: ['unknown-shape'] });
  expect(slip.findings[0].hint).toContain('Did you mean `code-and-docs`');
  expect(await world.run(['lineup'])).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('broad-planning') });
});

describe('roles that really load', () => {
  test('a stand-in is named as one, and a role with none falls to the parent', async () => {
    const world = makeWorld({ [`${AGENTS}/a.toml`]: roleToml() });
    const result = await world.json(['lineup', 'option-research']);
    expect(result.missing).toEqual(['search-specialist', 'knowledge-synthesizer']);
    expect(result.roles).toMatchObject([{ name: 'explorer', standsInFor: 'search-specialist' }]);
    expect(result.findings[1].message).toContain('falls to the parent');
    expect(result.findings[1].hint).toContain('install-agent-roles --role knowledge-synthesizer');
    expect((await world.run(['lineup', 'option-research'])).stdout).toContain('explorer (for search-specialist)');
  });

  test.each([
    ['does not load', { [`${AGENTS}/r.toml`]: roleToml('reviewer', 'colour = 1') }],
    ['fails to spawn', { 'r.toml': roleToml('reviewer'), [`${AGENTS}/r.toml`]: { symlink: '$ROOT/r.toml' } }],
    ['does not trust', { 'project/.codex/agents/r.toml': roleToml('reviewer') }],
    ['nor can any other', { [`${AGENTS}/r.toml`]: roleToml('reviewer'), [CONFIG]: '[agents]\nenabled = false' }],
  ])('a role is missing, with the cause: %s', async (cause, files) => {
    const { missing, findings } = await makeWorld(files).json(['lineup', 'coverage-follow-up']);
    expect(missing).toContain('reviewer');
    expect(findings.find(({ code }) => code === 'missing-role').message).toContain(cause);
  });

  test("--path counts a trusted project's roles", async () => {
    const world = makeWorld({ [CONFIG]: TRUSTED, 'project/.codex/agents/r.toml': roleToml('code-reviewer') });
    const result = await world.json(['lineup', 'coverage-follow-up', '--path', 'project'], { cwd: world.root });
    expect(names(result)).toEqual(['code-reviewer', 'worker']);
  });

  corpusTest("VoltAgent's collection fills a lineup, and has the stand-ins that the table names", async () => {
    const standIns = 'code-reviewer, architect-reviewer, research-analyst, agent-organizer';
    const world = makeWorld({ [OWN]: `${SHAPES}| a | ${standIns} | read-only |\n| b | project-manager | read-only |` });
    cpSync(corpusPath('voltagent'), world.path(AGENTS), { recursive: true });
    for (const shape of ['multi-axis-review', 'a', 'b'])
      // oxlint-disable-next-line vitest/no-standalone-expect -- corpusTest is a test
      expect((await world.json(['lineup', shape])).missing).toEqual([]);
  });

  test.each([
    ['', [3, 1]],
    ['model = "gpt-5.5"', [4]],
    ['[agents]\nmax_threads = 2', [2, 2]],
  ])('four roles with the config %j run in waves of %j', async (config, sizes) => {
    const row = '| four | reviewer, code-mapper, docs-researcher, search-specialist | read-only |';
    const { waves } = await castWorld({ [CONFIG]: config, [OWN]: SHAPES + row }).json(['lineup', 'four']);
    expect(waves.map((wave) => wave.length)).toEqual(sizes);
  });
});

describe("the user's own rows", () => {
  test("win over the skill's, and the project's win over them", async () => {
    const world = castWorld({ [OWN]: `${SHAPES}| code-and-docs | reviewer | read-only |` });
    expect(names(await world.json(['lineup', 'code-and-docs']))).toEqual(['reviewer']);
    world.write({ 'project/.codex/rolecast/role-lineups.md': `${SHAPES}| code-and-docs | worker | mixed |` });
    expect(names(await world.json(['lineup', 'code-and-docs']))).toEqual(['worker']);
  });

  test.each([
    ...Object.entries(SAVED_AS).map(([name, save]) => [name, save(`# 我的阵容\n${SHAPES}${MINE}`)]),
    ['curly quotes and capitals', `${SHAPES}| “Mine” | ‘Reviewer’, **worker** | Mixed |`],
    ['Chinese punctuation', `${SHAPES}｜mine｜reviewer，worker｜mixed｜`],
    [
      'no outer pipes, and other columns',
      'Mode | Shape | Notes | Lineup\n:-- | --- | - | -:\nmixed | mine | a \\| b | reviewer, worker',
    ],
    ['a blank line above the row', `${SHAPES}\n${MINE}`],
    ['ruled lines between rows', `${SHAPES}${MINE}|---|---|---|\n| b | worker | mixed |\n|---|---|---|`],
    ['rows switched off', `Use \`<!--\`.\n${SHAPES}${MINE}<!-- | mine | x | y | -->\n\`\`\`\n| mine |\n\`\`\``],
  ])('read the same with %s', async (_, text) => {
    const world = castWorld({ '我的 项目/.codex/rolecast/role-lineups.md': text });
    const result = await world.json(['lineup', 'mine', '--path', world.path('我的 项目')]);
    expect(result).toMatchObject({ codes: [], mode: 'mixed', waves: [['reviewer'], ['worker']] });
  });

  test.each([
    ['"readonly"', 3, `${SHAPES}| mine | reviewer | readonly |`],
    ['this has 5', 3, `${SHAPES}| mine | a, b, c, d, e | mixed |`],
    ['this has 0', 3, `${SHAPES}| mine | | mixed |`],
    ['repeats a role', 3, `${SHAPES}| mine | worker, Worker | mixed |`],
    ['this row has 2', 3, `${SHAPES}| mine | reviewer mixed |`],
    ['this row has 4', 3, `${SHAPES}| mine | reviewer | worker | mixed |`],
    ['Line 3 has this shape', 4, SHAPES + MINE + MINE],
    ['not below a header', 1, MINE],
    ['not below a header', 1, `${MINE}|---|---|---|`],
    ['has no table', 1, 'mine\treviewer\tmixed'],
    ['comment is never closed', 3, `${SHAPES}<!-- old\n${MINE}`],
    ['fence is never closed', 1, `\`\`\`\n${SHAPES}${MINE}`],
    ['no capability', 6, `${SHAPES}${MINE}${ROLES}| worker | | | | |`],
    ['waits for "reveiwer"', 6, `${SHAPES}${MINE}${ROLES}| worker | fix | | | reveiwer |`],
    ['column "wait-for"', 6, `${SHAPES}${MINE}| Role | Capability | Wait for |\n|-|-|-|\n| worker | fix | all |`],
    ['wait for each other', 6, `${SHAPES}${MINE}${ROLES}| reviewer | a | | | worker |\n| worker | b | | | reviewer |`],
    [
      'each other: reviewer, absent',
      6,
      `${SHAPES}| mine | reviewer, absent | mixed |\n${ROLES}| reviewer | a | | | absent |\n| absent | b | | | reviewer |`,
    ],
  ])('a bad edit gets its cause (%s) and line %i', async (cause, line, text) => {
    const world = castWorld({ [OWN]: text });
    const { exitCode, findings } = await world.json(['lineup', 'mine']);
    expect(exitCode).toBe(1);
    expect(findings).toContainEqual(
      expect.objectContaining({
        code: 'invalid-row',
        file: world.path(OWN),
        line,
        message: expect.stringContaining(cause),
      }),
    );
  });

  test("a bad row never falls back on the skill's, and only warns in other shapes", async () => {
    const world = castWorld({ [OWN]: `${SHAPES}| code-and-docs | reviewer | quick |` });
    expect(await world.json(['lineup', 'code-and-docs'])).toMatchObject({ ok: false, codes: ['invalid-row'] });
    expect(await world.json(['lineup', 'broad-planning'])).toMatchObject({ ok: true, codes: ['invalid-row'] });
  });

  test.each([
    ['not-utf-8', Buffer.from(`${SHAPES}| café | reviewer | mixed |`, 'latin1')],
    ['newer-format', '<!-- format 2 -->'],
    ['limit-exceeded', '\n'.repeat(10_001)],
    ['limit-exceeded', '|'.repeat(1_000_000)],
    ['unreadable-file', { symlink: `$ROOT/${OWN}` }],
  ])('are refused with %s', async (code, content) => {
    expect(await castWorld({ [OWN]: content }).json(['lineup', 'mine'])).toMatchObject({ exitCode: 1, codes: [code] });
  });

  test.skipIf(process.platform === 'win32')('a pipe in their place does not hang', async () => {
    const world = makeWorld();
    mkdirSync(world.path('home/.codex/rolecast'));
    execFileSync('mkfifo', [world.path(OWN)]);
    expect((await world.json(['lineup', 'mine'])).codes).toEqual(['not-a-file']);
  });

  test('cannot steer the terminal', async () => {
    const rows = `${SHAPES}| mine | reviewer, x\x1b[2J | mixed |\n${ROLES}| reviewer | a\x07 | b\x1b[31m\u202e | | |`;
    const { stdout, stderr } = await castWorld({ [OWN]: rows }).run(['lineup', 'mine']);
    expect(stdout).toContain('b\\u001b[31m');
    expect(stdout + stderr).not.toMatch(/[\x07\x1b\u202e]/);
  });
});
