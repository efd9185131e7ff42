import { expect, test } from 'vitest';
import { handoffMessage, readHandoff } from '../../scripts/advisor/handoff.ts';
import { attempt } from '../../scripts/findings/findings.ts';
import { makeWorld } from '../support/world.ts';
import { handoffYaml } from './support.ts';

const TEXT = handoffYaml({ goal: 'One\n```\ntwo\n```', scope_in: ['a', 'b: c'] }).replace(
  'constraints: []',
  'constraints: [x, "y, z"]',
);
const read = (content) => readHandoff(makeWorld({ 'a.yaml': content }).path('a.yaml'));
function faultsOf(content) {
  const findings = [];
  attempt(findings, () => read(content));
  return findings;
}

test.each([
  ['a code fence', `\`\`\`yaml\n${TEXT}\`\`\`\n`],
  ['a long fence among blank lines, with CRLF', `\n\`\`\`\`\n${TEXT}\`\`\`\` \n\n`.replaceAll('\n', '\r\n')],
  ['an indented fence of tildes', `~~~yml\n${TEXT}~~~`.replace(/^/gm, '  ')],
  ['no-break spaces after its colons', TEXT.replace(/^(\w+:) /gm, '$1\u00a0')],
  ['no-break spaces after its dashes', TEXT.replaceAll('- ', '-\u00a0')],
  ['no-break spaces as its indent', TEXT.replace(/^ {2}/gm, '\u00a0\u00a0')],
  ['narrow and wide spaces as its indent', TEXT.replace(/^ {2}/gm, '\u202f\u3000')],
  ['no-break spaces at the ends of lines', TEXT.replace(/(\]|\|-|:|")$/gm, '$1\u00a0')],
  ['a no-break space in a bracketed list', TEXT.replace('x, "', 'x,\u00a0"')],
])('a handoff with %s reads the same', (_, content) => {
  expect(content).not.toBe(TEXT);
  expect(handoffMessage(read(content))).toBe(handoffMessage(read(TEXT)));
});

test.each(['10\u00a0MB', 'a\n\u00a0-\u00a0b\nkey:\u00a0c', 'say: [\u00a0"x"\u00a0]'])(
  'the text %j stays as typed',
  (goal) => {
    expect(read(handoffYaml({ goal })).goal).toBe(goal);
  },
);

test.each([
  ['code fence with other text', 3, `Here it is:\n\n\`\`\`yaml\n${TEXT}\`\`\`\n`],
  ['does not close it', 1, `\`\`\`yaml\n${TEXT}`],
  ['does not close it', 1, `\`\`\`yaml\n${TEXT}\`\`\`\nAnything else?\n`],
  ['another fence', 3, '```\ngoal: a\n```\n```\ngoal: b\n```\n'],
  ['`goal` is empty', 2, `\`\`\`\n${handoffYaml({ goal: '' })}\`\`\``],
  ['zero-width space', 1, `reader:\u200bme\n${TEXT}`],
  ['zero-width space', 2, `reader:\n  -\u200bme\n${TEXT}`],
])('the cause is named: %s, at line %i', (cause, line, content) => {
  const [fault] = faultsOf(content);
  expect([`${fault.message} ${fault.hint}`, fault.line]).toEqual([expect.stringContaining(cause), line]);
});

test.each([
  ['a text', `goal: &a ${'x'.repeat(250_000)}\nscope_in: [${'*a, '.repeat(99)}]`],
  ['a list of aliases', `goal: &a ${'x'.repeat(4_000)}\nscope_in: &b [${'*a, '.repeat(40)}]\nscope_out: *b`],
])('the limit counts %s once for each alias of it', (_, content) => {
  expect(faultsOf(content)).toMatchObject([
    { code: 'limit-exceeded', message: expect.stringContaining('written out') },
  ]);
});

test('an alias within the limit is read', () => {
  expect(
    read(
      handoffYaml()
        .replace(/^goal: /, '$&&a ')
        .replace('A list.', '*a'),
    ).deliverable,
  ).toBe('Find the rounding faults.');
});
