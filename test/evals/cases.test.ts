import { expect, test } from 'vitest';
import { readCases } from '../../evals/cases.ts';
import { languageOf } from '../../evals/language.ts';
import { installedRoles, skillFiles } from '../../evals/stage.ts';
import { readTables } from '../../scripts/advisor/markdown-tables.ts';
import { unwrap } from '../../scripts/advisor/words.ts';
import { BUILT_IN_ROLES } from '../../scripts/codex/loader/subagent-tools.ts';
import { packagePath } from '../../scripts/files/package-path.ts';
import { readText } from '../../scripts/files/text.ts';
import { makeWorld } from '../support/world.ts';

const parts = readCases();
const all = Object.values(parts).flat();

test('there are enough cases, each with its own id and situation', () => {
  const untuned = (label) => parts.untuned.filter((each) => each.expect === label).length;
  expect(all.length).toBeGreaterThanOrEqual(80);
  expect(Math.min(untuned('suggest'), untuned('silent'))).toBeGreaterThanOrEqual(20);
  expect(new Set(all.map(({ id }) => id)).size).toBe(all.length);
  expect(new Set(all.map(({ prompt, history }) => JSON.stringify([prompt, history]))).size).toBe(all.length);
});

test('each label is the action of its rule, and the untuned part has every rule', () => {
  const file = packagePath('references/decision-rules.md');
  const actions = Object.fromEntries(
    readTables(readText(file), file)[0].rows.map(({ cells }) => [unwrap(cells[0]), cells[2]]),
  );
  expect(all.filter((each) => actions[each.rule] !== each.expect)).toEqual([]);
  expect(new Set(parts.untuned.map(({ rule }) => rule))).toEqual(new Set(Object.keys(actions)));
});

test('positives have a mode and real roles', () => {
  const known = [...installedRoles().map(({ name }) => name), ...BUILT_IN_ROLES];
  expect(all.filter((each) => (each.expect === 'suggest') !== Boolean(each.mode && each.roles))).toEqual([]);
  const named = all.flatMap(({ roles = [], without = [] }) => [
    ...roles.flatMap((role) => role.split('|')),
    ...without,
  ]);
  expect(known).toEqual(expect.arrayContaining(named));
});

test('a look-alike is in the same part, with another label', () => {
  for (const cases of Object.values(parts)) {
    const isPaired = (each) => cases.some(({ id, expect: label }) => id === each.looks_like && label !== each.expect);
    expect(cases.filter((each) => each.looks_like && !isPaired(each))).toEqual([]);
  }
});

test("a positive's language is the one that its prompt is in", () => {
  const positives = all.filter((each) => each.expect === 'suggest');
  expect(positives.filter(({ prompt, language = 'en' }) => languageOf(prompt) !== language)).toEqual([]);
});

test('no prompt is in the skill', () => {
  const skill = skillFiles()
    .map((file) => readText(packagePath(file)))
    .join();
  expect(all.filter(({ prompt }) => skill.includes(prompt.slice(-60)))).toEqual([]);
});

test.each([
  'format: 2\ntuning: []\nuntuned: []',
  'format: 1\ntuning: [{ id: a, expect: sugest, rule: r, prompt: p }]\nuntuned: []',
])('a slip or a newer format is refused', (text) => {
  expect(() => readCases(makeWorld({ 'a.yaml': text }).path('a.yaml'))).toThrow('is not in format 1');
});
