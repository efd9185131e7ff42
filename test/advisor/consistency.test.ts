// Holds the skills, their tables, the roles and the links to each other.
import { statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { installedRoles } from '../../evals/stage.ts';
import { OPTIONAL_FIELDS, POLICY_RULES, REQUIRED_FIELDS, SUBAGENT_LINE } from '../../scripts/advisor/handoff.ts';
import { readLineupTable } from '../../scripts/advisor/lineup-table.ts';
import { readTables, splitNames } from '../../scripts/advisor/markdown-tables.ts';
import { unwrap } from '../../scripts/advisor/words.ts';
import { BUILT_IN_ROLES } from '../../scripts/codex/loader/subagent-tools.ts';
import { packagePath } from '../../scripts/files/package-path.ts';
import { linksOf, SOURCES, sourceText as text } from '../support/repository.ts';
import { makeWorld } from '../support/world.ts';

const SKILLS = SOURCES.filter((file) => basename(file) === 'SKILL.md');
const REFERENCES = SOURCES.filter((file) => file.startsWith('references/'));
const BUNDLED = installedRoles().map(({ name }) => name);

const rowsOf = (file, column) =>
  readTables(text(file), file)
    .find(({ header }) => header?.cells[0] === column)
    .rows.map(({ cells }) => cells.map(unwrap));
const bundledTable = () => readLineupTable(makeWorld().place);

test('there are two skills, since Codex takes any SKILL.md for one', () => {
  expect(SKILLS.toSorted()).toEqual(['SKILL.md', 'skills/role-creator/SKILL.md']);
});

describe.each(SKILLS)('%s', (file) => {
  const front = parse(/^---\n([^]*?)\n---\n/.exec(text(file))[1]);

  test('is in the Agent Skills format', () => {
    const allowed = ['name', 'description', 'license', 'compatibility', 'metadata', 'allowed-tools'];
    expect(allowed).toEqual(expect.arrayContaining(Object.keys(front)));
    expect(front.name).toMatch(/^(?=.{1,64}$)[a-z0-9]+(-[a-z0-9]+)*$/);
    // The root skill's folder takes its name when it is installed.
    expect(front.name).toBe(file === 'SKILL.md' ? 'cast-subagents' : basename(dirname(file)));
    expect(front.description).toMatch(/^Use .{20,1020}$/);
    expect(parse(text(`${dirname(file)}/agents/openai.yaml`)).interface.default_prompt).toContain(`$${front.name}`);
  });

  test('is at most 5,000 bytes', () => expect(statSync(packagePath(file)).size).toBeLessThanOrEqual(5000));
});

test('the gate is at most 700 bytes, and names the skill', () => {
  expect(statSync(packagePath('templates/gate.md')).size).toBeLessThanOrEqual(700);
  expect(text('templates/gate.md')).toContain('`cast-subagents` skill');
});

test('a skill links every reference', () => {
  expect(SKILLS.flatMap(linksOf)).toEqual(expect.arrayContaining(REFERENCES.map((file) => packagePath(file))));
});

test("SKILL.md's table is the lineup table", () => {
  const { shapes, faults } = bundledTable();
  expect(faults).toEqual([]);
  expect(rowsOf('SKILL.md', 'shape').map(([shape, , roles, mode]) => [shape, splitNames(roles), mode])).toEqual(
    [...shapes.values()].map(({ shape, roles, mode }) => [shape, roles, mode]),
  );
});

test('the lineups use every bundled role, only roles that exist, and a writing mode for a writer', () => {
  const { shapes, roles } = bundledTable();
  const used = new Set([...shapes.values()].flatMap((row) => row.roles));
  expect(new Set(roles.keys())).toEqual(used);
  expect([...used].filter((name) => !BUILT_IN_ROLES.includes(name)).toSorted()).toEqual(BUNDLED.toSorted());
  for (const row of shapes.values()) {
    expect(row.mode === 'write-capable').toBe(row.roles.includes('test-automator'));
    expect(row.mode === 'mixed').toBe(row.roles.includes('worker'));
  }
});

test('each shape has one rule, and the examples cite rules that exist, in pairs', () => {
  const rules = rowsOf('references/decision-rules.md', 'rule');
  expect(rules[0][0]).toBe('opt-out');
  expect(new Set(rules.map(([, , action]) => action))).toEqual(new Set(['silent', 'proceed', 'ask', 'suggest']));
  const suggested = rules.filter(([, , action]) => action === 'suggest').map(([, , , shape]) => shape);
  expect(suggested.toSorted()).toEqual([...bundledTable().shapes.keys()].toSorted());

  const [positive, negative] = ['positive', 'negative'].map((kind) => text(`references/examples-${kind}.md`));
  expect(negative.match(/^## \d.*/gm)).toEqual(positive.match(/^## \d.*/gm));
  const quiet = rules.filter(([, , action]) => action !== 'suggest').map(([rule]) => rule);
  expect(quiet).toEqual(expect.arrayContaining(negative.match(/(?<=^Rule `)[^`]+/gm)));
});

test("the handoff schema has the code's fields and sentences", () => {
  const file = 'references/handoff-schema.md';
  expect(
    rowsOf(file, 'field')
      .map(([name]) => name)
      .toSorted(),
  ).toEqual([...REQUIRED_FIELDS, ...OPTIONAL_FIELDS].toSorted());
  expect(Object.fromEntries(rowsOf(file, 'policy'))).toEqual(POLICY_RULES);
  expect(text(file)).toContain(`reader: ${SUBAGENT_LINE}\n`);
});

test('the real Codex finds both skills in the installed folder', async () => {
  const world = makeWorld(
    Object.fromEntries(SKILLS.map((file) => [`home/.agents/skills/cast-subagents/${file}`, text(file)])),
  );
  const { parent, warnings } = await world.spawn();
  for (const file of SKILLS) expect(parent.text).toContain(`cast-subagents/${file}`);
  expect(warnings.filter((warning) => /skill/i.test(warning))).toEqual([]);
});

test('the page for after approval has the whole brief, so that no second page is needed', () => {
  const page = text('references/orchestration.md');
  for (const words of [SUBAGENT_LINE, POLICY_RULES['read-only'], POLICY_RULES['write-capable']])
    expect(page).toContain(words);
  for (const field of REQUIRED_FIELDS) expect(page).toContain(`\n${field}: `);
});
