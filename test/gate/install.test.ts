import fc from 'fast-check';
import { expect, test } from 'vitest';
import { measuredCodex } from '../../scripts/codex/binary/installation.ts';
import { Draft } from '../../scripts/files/change/draft.ts';
import { currentBlock } from '../../scripts/gate/block.ts';
import { draftGate, draftGateRemoval } from '../../scripts/gate/install.ts';
import { markdownText, SEEDED } from '../support/generate.ts';
import { CONFIG, makeWorld } from '../support/world.ts';

const [START, END] = ['<!-- cast-subagents:start -->', '<!-- cast-subagents:end -->'];
const FILE = 'project/AGENTS.md';
const install = (world, ...args) => world.json(['install-agents-gate', '--scope', 'project', ...args]);

test('the block is small, and names the skill and who is to skip it', () => {
  expect(currentBlock().replaceAll('\n', '\r\n').length).toBeLessThanOrEqual(700);
  for (const words of [/`cast-subagents`/, /subagent/, /opt/, /one fact, one file/])
    expect(currentBlock()).toMatch(words);
});

const anyLineEnds = fc
  .array(fc.constantFrom('\r', '\n', '\r\n', 'text', '```', ' '), { maxLength: 8 })
  .map((parts) => parts.join(''));

test.each([
  ['Markdown', markdownText],
  ['any mix of CR, LF and CRLF', anyLineEnds],
])('install then remove is the identity on %s', (_, texts) => {
  const world = makeWorld();
  fc.assert(
    fc.property(texts, (text) => {
      world.write({ [FILE]: text });
      const target = { place: world.place, scope: 'project', codex: measuredCodex('0.177.3'), draft: new Draft() };
      draftGate(target);
      draftGate(target);
      expect(target.draft.read(world.path(FILE)).toString().split(`${END}`)).toHaveLength(2);
      draftGateRemoval(target, { keepEdited: true });
      expect(target.draft.read(world.path(FILE)).toString()).toBe(text);
    }),
    SEEDED,
  );
});

test.each(['\r\n', '\r'])('updates a block in format 1 in place, with %j as line end', async (ending) => {
  const saved = (text) => text.replaceAll('\n', ending);
  const world = makeWorld({ [FILE]: saved(`above\n${START}\n<!-- format 1 -->\nold\n${END}\nbelow`) });
  await install(world);
  expect(world.read(FILE)).toBe(saved(`above\n${currentBlock()}\nbelow`));
});

test.each([
  [`${START}\ntext\n`, 'gate-markers'],
  [`${END}\n${START}\n`, 'gate-markers'],
  [`${START}\n${END}\n${START}\n${END}\n`, 'gate-markers'],
  [`${START}\n<!-- format 2 -->\n${END}\n`, 'newer-format'],
])('refuses %j', async (text, code) => {
  expect(await install(makeWorld({ [FILE]: text }))).toMatchObject({ exitCode: 1, codes: [code], changes: [] });
});

test('markers in a code fence are just text', async () => {
  const text = `\`\`\`\`md\n\`\`\`\n${START}\n\`\`\`\`\n`;
  const world = makeWorld({ [FILE]: text });
  await install(world);
  expect(world.read(FILE)).toBe(`${text}\n${currentBlock()}\n`);
});

test('writes once through a link to CLAUDE.md', async () => {
  const world = makeWorld({ 'project/CLAUDE.md': 'Mine.\n', [FILE]: { symlink: 'CLAUDE.md' } });
  const before = world.snapshot();
  expect((await install(world)).changes).toMatchObject([{ path: world.path('project/CLAUDE.md') }]);
  await install(world, '--remove');
  expect(world.snapshot()).toEqual(before);
});

test.each([
  ['project', 'an override', { [FILE]: 'Hidden.', 'project/AGENTS.override.md': 'Mine.' }],
  [
    'project',
    'a fallback name',
    { [CONFIG]: 'project_doc_fallback_filenames = ["TEAM.md"]', 'project/TEAM.md': 'Mine.' },
  ],
  ['project', 'a file past the budget', { [FILE]: `Mine.\n${'filler\n'.repeat(5000)}` }],
  ['global', 'an override', { 'home/.codex/AGENTS.md': 'Hidden.', 'home/.codex/AGENTS.override.md': 'Mine.' }],
  ['global', 'a blank override', { 'home/.codex/AGENTS.md': 'Mine.', 'home/.codex/AGENTS.override.md': '\n' }],
])("in %s scope with %s, Codex reads the gate and the user's text", async (scope, _, files) => {
  const world = makeWorld(files);
  const before = world.snapshot();
  await world.json(['install-agents-gate', '--scope', scope]);
  const { parent } = await world.spawn();
  expect(parent.text).toContain(currentBlock());
  expect(parent.text).toContain('Mine.');
  await world.json(['install-agents-gate', '--scope', scope, '--remove']);
  expect(world.snapshot()).toEqual(before);
});

test('refuses a subfolder whose budget the files above have spent', async () => {
  const world = makeWorld({ [FILE]: 'x'.repeat(32_700), 'project/web/a': '' });
  expect((await install(world, '--path', 'web')).codes).toEqual(['gate-past-budget']);
});
