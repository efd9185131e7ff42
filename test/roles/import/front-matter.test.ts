import fc from 'fast-check';
import { parse } from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { parseDocument, stringify } from 'yaml';
import { findCodex } from '../../../scripts/codex/binary/installation.ts';
import { checkSource } from '../../../scripts/roles/import/check.ts';
import { markdownSource } from '../../../scripts/roles/import/sources/source.ts';
import { SLOW } from '../../support/tier.ts';
import { agent } from './support.ts';

const codex = await findCodex({ version: '0.177.3' });
const RUNS = { seed: 13, numRuns: Number(process.env.ROLECAST_FUZZ_RUNS ?? (SLOW ? 400 : 80)) };
const PATHS = [
  '/x/a.md',
  '/x/.claude/agents/a.md',
  '/x/a.agent.md',
  '/x/.opencode/agent/a.md',
  '/x/.gemini/agents/a.md',
];

/** From a file's bytes to the role as another parser reads it back. */
function convert(text, path = PATHS[0]) {
  const { toml, findings } = checkSource(markdownSource(Buffer.from(text), path), { config: {}, codex }, false);
  return { role: toml && parse(toml.text), findings };
}

test.each([
  ['Use when: it hurts', 'Use when: it hurts'],
  ['Fixes open issues,\n  such as #12, and nothing else', 'Fixes open issues, such as #12, and nothing else'],
  ['Fixes\n  #12 first\n\n  # and then more', 'Fixes #12 first\n# and then more'],
  ['\n  Starts below, # whole', 'Starts below, # whole'],
  ['Turns \\n into CRLF', 'Turns \\n into CRLF'],
  ['Reads C:\\new\\Table and \\nThis', 'Reads C:\\new\\Table and \\nThis'],
  ['Checks.\nUser: "check it"\nIt then reports.', 'Checks.\nUser: "check it"\nIt then reports.'],
  ['Checks.\nUser: "check it"', 'Checks.\nUser: "check it"'],
  ['Checks.\n  User: "check it"\n  Note: twice', 'Checks.\nUser: "check it"\nNote: twice'],
  ['Checks.\nwhen: asked\nand not before', 'Checks.\nwhen: asked\nand not before'],
  ['Examples:\nuser: "Find it"\nassistant: On it', 'Examples:\nuser: "Find it"\nassistant: On it'],
  ['See\nhttps://example.com/a', 'See\nhttps://example.com/a'],
  ['For:\n- one\n- two', 'For:\n- one\n- two'],
  ['A\n<example>\nmodel: any\n</example>', 'A\n<example>\nmodel: any\n</example>'],
  ['Use it. Examples:\\n\\n<example>In C:\\new, a \\n stays', 'Use it. Examples:\n\n<example>In C:\\new, a \\n stays'],
  ['"In C:\\Users"', 'In C:\\Users'],
  ['"Quoted: yes" # why', 'Quoted: yes'],
  ['"No-break\n  \u00a0space"', 'No-break \u00a0space'],
  ['"Two\nlines: here"', 'Two lines: here'],
  ["'It''s quick'", "It's quick"],
  ["'It's quick'", "It's quick"],
  ['"Say "hi" first"', 'Say "hi" first'],
  ['"Fast" or "safe"', '"Fast" or "safe"'],
  ['"Fix" #12', '"Fix" #12'],
  ['"\\ud83d alone"', '\\ud83d alone'],
  ['“Curly” and ‘so on’', '“Curly” and ‘so on’'],
  ['>\n  Two\n  lines', 'Two lines'],
  ['|-\n\tTabs\n\tindent', 'Tabs\nindent'],
  ['|\n    Deep\n  # shallow', 'Deep\n# shallow'],
  ['|\n  Block\nuser: "outside it"', 'Block\nuser: "outside it"'],
  ...[
    '[WIP] Finds',
    '[a, b]',
    '{x}',
    '*Bold* move',
    '&more text',
    '!important',
    '>50% faster',
    '@me',
    'null',
    '1.50',
    '# One',
  ].map((text) => [text, text]),
])('the description %j arrives whole, and the fields after it stay fields', (typed, description) => {
  const { role, findings } = convert(
    agent(`description: ${typed}\n# a comment\ncategory:\n- a\neffort: low\ntools: *`),
  );
  expect(role).toMatchObject({ description, model_reasoning_effort: 'low' });
  expect(
    findings.filter(({ code }) => code === 'not-carried-over').map(({ message }) => message.split(' ')[0]),
  ).toEqual(['`category`']);
});

test.each([
  ['name: Agent #1\ndescription: x', 'Agent #1'],
  ['name: scout # short\ndescription: x', 'scout'],
  ['name: Review: Security\ndescription: x', 'Review: Security'],
  ['name: 007\ndescription: x', '007'],
  ['name:\ndescription: x', 'a'],
  ['Name:scout\nDescription:\u00a0x', 'scout'],
  ['  name: scout\n  description: x', 'scout'],
  ['{ "name": "scout", "description": "x" }', 'scout'],
  ['title: &t x\nname: scout\ndescription: *t', 'scout'],
])('%j names the role %j', (fields, name) => {
  expect(convert(agent(fields)).role).toMatchObject({ name, description: 'x' });
});

test.each([
  ['---\nname: a\ndescription: x\nText', 'never closed', 1],
  [agent('description: x\ncolor: red\ndescription: y'), 'given twice', 4],
  [agent(`description: ${'x'.repeat(300_000)}`), 'over 256 KiB', 1],
  [agent('description: x', '\n'), 'no prompt', 1],
])('refuses fault %# by its cause and line', (text, cause, line) => {
  expect(convert(text).findings).toMatchObject([{ severity: 'error', message: expect.stringContaining(cause), line }]);
});

describe('fuzzed', () => {
  const path = fc.constantFrom(...PATHS);
  const joined = (pieces, maxLength) => fc.array(pieces, { minLength: 1, maxLength }).map((each) => each.join(''));
  const SIGNS = [
    ...' :#"\'\\[]{}|>&*!%@`,-?\t“”中😀',
    ': ',
    ' #',
    '\\n',
    '\\u',
    '---',
    'word',
    'User',
    '\u2028',
    '\u00a0',
    '$&',
  ];
  const prose = joined(fc.constantFrom(...SIGNS), 12);
  const after = fc.constantFrom('', '\ntools: Read', '\nowner: me\nmodel: inherit', '\n# note\ntags:\n  - a');
  const words = (text) => text.trim().split(/\s+/);

  test('any text that a YAML writer stores comes back', () => {
    const text = joined(fc.oneof(prose, fc.constant('\n'), fc.string({ unit: 'grapheme' })), 8).filter((each) =>
      each.trim(),
    );
    const style = fc.constantFrom('PLAIN', 'QUOTE_DOUBLE', 'QUOTE_SINGLE', 'BLOCK_LITERAL', 'BLOCK_FOLDED');
    const property = fc.property(text, style, after, path, (description, defaultStringType, rest, file) => {
      const yaml = stringify({ description }, { defaultStringType, defaultKeyType: 'PLAIN', lineWidth: 40 });
      // The writer itself changes some texts: it wraps inside a surrogate pair, or inside an indented line of a block.
      fc.pre(yaml.isWellFormed() && parseDocument(yaml).get('description') === description);
      expect(convert(agent(yaml.slice(0, -1) + rest), file).role.description).toBe(description.trim());
    });
    fc.assert(property, RUNS);
  });

  test('one line of prose that is not YAML comes back as typed', () => {
    const line = prose.map((each) => each.trim()).filter((each) => each && !/^["']|^[|>][+-]?(\s+#.*)?$/s.test(each));
    const property = fc.property(line, after, path, (description, rest, file) => {
      expect(convert(agent(`description: ${description}${rest}`), file).role.description).toBe(description);
    });
    fc.assert(property, RUNS);
  });

  test('several lines of prose lose and gain no word', () => {
    const start = fc.constantFrom('  ', '\t', '  #', 'User: ', 'assistant: ', 'Note: ', '<example>', '- ', 'And so ');
    const more = fc.array(
      fc.tuple(start, prose).map((each) => each.join('')),
      { minLength: 1, maxLength: 5 },
    );
    const property = fc.property(prose, more, after, path, (first, lines, rest, file) => {
      const typed = [`Use ${first}`, ...lines].join('\n');
      fc.pre(!/\\n *<example>|<example>\\n/.test(typed));
      expect(words(convert(agent(`description: ${typed}${rest}`), file).role.description)).toEqual(words(typed));
    });
    fc.assert(property, RUNS);
  });

  test('any front matter gives a role or an error', () => {
    const keys =
      'name description tools disallowedTools permission permissions model effort mcpServers __proto__ command args env url headers toString';
    const pieces = [...SIGNS, '\n', '\n  ', '\n  - ', '\n    ', '\r', '\0', '&a ', '*a', 'deny', '${X}', '{ a: ', ' }'];
    const key = fc.constantFrom(...keys.split(' '));
    const field = fc.tuple(
      fc.constantFrom('\n', '\n', '\n  ', '\n    '),
      key,
      fc.constant(': '),
      joined(fc.constantFrom('', '', ...pieces), 4),
    );
    const fields = joined(
      field.map((each) => each.join('')),
      10,
    );
    const property = fc.property(
      fc.constantFrom('', 'description: x\ncolor: red'),
      fields,
      path,
      (head, rest, file) => {
        const { role, findings } = convert(agent(head + rest), file);
        expect(role === undefined).toBe(findings.some(({ severity }) => severity === 'error'));
      },
    );
    fc.assert(property, RUNS);
  });

  // Work that grows faster than the input would run into the test's time limit.
  test.each([' ', '\n', '[', '"', "'", '“', '\\n', 'a: b\n', '<example>\n', '(', '${', '&a [*a, *a]'])(
    'a long run of %j ends',
    (piece) => {
      const run = piece.repeat(100_000 / piece.length);
      for (const fields of [`description: x${run}y`, `description: "${run}y`, `description: x\ntools: ${run}y`])
        expect(convert(agent(fields, `${run}z`), PATHS[3]).role.description).toMatch(/^["x]|y$/);
    },
  );
});
