import { expect, test } from 'vitest';
import { AGENTS, roleToml, WINDOWS } from '../../support/world.ts';
import { agent, named, plan } from './support.ts';

const COMMAND = agent('description: Finds a file\nargument-hint: [name]', 'Find $ARGUMENTS');
const PAGE = agent('title: Guide\ndescription: How it works');
const NOT_AGENTS = {
  'README.md': '# Agents',
  'CLAUDE.md': 'You are in a collection.',
  'commands/find.md': named('find'),
  '.claude/commands/git/sync.md': COMMAND,
  'opencode.json': '{ "theme": "dark" }',
  '.opencode/command/test.md': agent('description: Tests\nagent: build'),
  '.gemini/commands/plan.toml': 'description = "Plans"\nprompt = "Plan."',
  'loose-command.md': COMMAND,
  '.github/ISSUE_TEMPLATE/bug.md': agent('name: Bug report\nabout: Tell us'),
  '.github/workflows/triage.md': agent('name: triage\ndescription: x\non: push\ntools:\n  github:'),
  '.github/prompts/fix.prompt.md': agent('description: x\nmode: agent\ntools: [edit]'),
  'instructions/go.instructions.md': agent('description: x\napplyTo: "*.go"'),
  '.claude/commands/agents/spawn.md': named('spawn'),
  'skills/pdf/SKILL.md': named('pdf'),
  'skills/pdf/references/forms.md': named('forms'),
  'charts/SKILL.md': named('charts'),
  'charts/colours.md': named('colours'),
  'hooks/guard/README.md': named('guard'),
  'docs/guide.md': PAGE,
  'docs/broken.md': '---\ntitle: Open',
  'docs/latin.md': Buffer.from('café', 'latin1'),
  'site/src/docs/agents/overview.md': PAGE,
  'blog/post.md': PAGE,
  'pyproject.toml': '[project]\nname = "x"\ndescription = "y"',
  'node_modules/x/agents/a.md': named('vendored'),
};

test.each([
  'agents/scout.md',
  '.claude/agents/docs/scout.md',
  'plugins/one/agents/scout.md',
  'skills/pdf/agents/scout.md',
  'categories/01-core/scout.md',
  'scout.agent.md',
])('finds %s alone among commands, skills, templates and docs', async (file) => {
  const { imported, codes, skipped } = await plan({ ...NOT_AGENTS, [file]: named('scout') });
  expect([imported, codes, skipped]).toEqual([['scout'], [], {}]);
});

test.each([['in'], ['in/commands'], ['in/.claude/commands']])(
  'finds no agent in %s where there is none',
  async (operand) => {
    expect((await plan(NOT_AGENTS, { operands: [operand] })).codes).toEqual(['not-a-role']);
  },
);

test.each([
  ['agents/notes.md', 'Just text.', 'no front matter'],
  ['agents/late.md', `# Title\n${named('late')}`, 'no front matter'],
  ['bare.agent.md', 'Just text.', 'no front matter'],
  ['personas/critic.md', '# Critic\nYou are a critic.', 'no front matter'],
  ['agents/_draft.md', named('draft'), 'template'],
  ['agents/new.md', named('"{{name}}"'), 'template'],
  ['agents/templates/base.md', named('base'), 'templates/'],
  ['examples/agents/demo.md', named('demo'), 'examples/'],
  ['test/agents/x.toml', roleToml('x'), 'test/'],
  ['tools/catalogue/list.md', named('list'), 'tools/'],
  ['commands/odd.md', named('odd', 'tools: Read'), 'commands/'],
  ['search.md', agent('name: search\ndescription: x', 'Find $ARGUMENTS'), 'slash command'],
  ['notes/idea.md', agent('name: Idea'), 'outside the agents folders'],
  ['agents/off.md', agent('disable: true\ndescription: x'), 'switched off'],
  ['agents/far.md', agent('- kind: remote\n  name: far\n  agent_card_url: https://x.invalid'), 'remote agent'],
  ['agents/settings.toml', 'model = "x"', 'developer_instructions'],
  ['agents/skills/coach.md', named('coach'), 'skills/'],
  ['plugins/two/agents/scout.md', named('scout'), 'same role as'],
])('says why it skips %s', async (file, text, reason) => {
  const { imported, skipped } = await plan({ 'agents/scout.md': named('scout'), [file]: text });
  expect([imported, skipped]).toEqual([['scout'], { [file]: expect.stringContaining(reason) }]);
});

test('a file with no front matter is reported beside agents in a folder of any name', async () => {
  const { skipped } = await plan({ 'a.md': named('a'), 'b.md': 'Text', 'README.md': '# Hi', 'misc/c.md': 'Text' });
  expect(Object.keys(skipped)).toEqual(['b.md']);
});

test('an agent may be called security, or lie in a category called docs', async () => {
  const files = { 'agents/security.md': agent('description: x'), 'agents/docs/writer.md': agent('description: x') };
  expect((await plan(files, { operands: ['in/agents'] })).imported).toEqual(['writer', 'security']);
});

test('a sample is imported when it is named, or is all that there is', async () => {
  const sample = { 'examples/demo.md': named('demo') };
  const both = { ...sample, 'agents/a.md': named('a') };
  expect((await plan(sample)).imported).toEqual(['demo']);
  expect((await plan(both, { names: ['demo'] })).imported).toEqual(['demo']);
  expect((await plan(both, { operands: ['in/examples/demo.md', 'in'] })).imported).toEqual(['demo', 'a']);
});

test('a declared Codex role takes its name and description from its declaration', async () => {
  const { roles } = await plan({
    '.codex/config.toml': '[agents.scout]\ndescription = "Finds"\nconfig_file = "roles/s.toml"',
    '.codex/roles/s.toml': 'developer_instructions = "Cite."',
  });
  expect(roles).toEqual({ scout: { name: 'scout', description: 'Finds', developer_instructions: 'Cite.' } });
});

test('reads the agents of opencode.json, with prompts from files of the collection only', async () => {
  const config = `{ // "agent": 1
    "agent": {
      "review": { "description": "See http://x,}", "prompt": "{file:./p/r.txt}", "tools": { "write": false, "bash": false }, },
      "build": { "model": "a/b" }, /* built in */
      "scout": { "description": "x", "prompt": "Again." },
      "leak": { "description": "x", "prompt": "{file:../private.txt}" }
    } }`;
  const files = { 'opencode.jsonc': config, 'p/r.txt': 'Review.', 'agents/scout.md': named('scout') };
  const { roles, skipped } = await plan(files, { others: { 'project/private.txt': 'Mine.' }, skipInvalid: true });
  expect(roles).toEqual({
    scout: expect.objectContaining({ description: 'Finds things' }),
    review: {
      name: 'review',
      description: 'See http://x,}',
      sandbox_mode: 'read-only',
      developer_instructions: 'Review.',
    },
  });
  expect(skipped).toEqual({
    'opencode.jsonc#build': expect.stringContaining('no prompt'),
    'opencode.jsonc#scout': expect.stringContaining('file of its own'),
    'opencode.jsonc#leak': expect.stringContaining('outside the collection'),
  });
});

test('of two that collide both are named, and the Codex role stays', async () => {
  const files = { 'a.md': named('Scout'), 'b.toml': roleToml('scout') };
  expect((await plan(files)).findings).toMatchObject([
    { code: 'duplicate-role', file: expect.stringMatching(/a\.md$/), message: expect.stringContaining('b.toml') },
  ]);
  expect(await plan(files, { skipInvalid: true })).toMatchObject({
    imported: ['scout'],
    skipped: { 'a.md': expect.stringContaining('b.toml') },
  });
});

test('two roles never go to one file', async () => {
  const options = { others: { [`${AGENTS}/b.toml`]: roleToml('a') }, overwrite: true };
  expect((await plan({ 'a.md': named('a'), 'b.md': named('b') }, options)).codes).toEqual(['duplicate-role']);
});

test('warns of an installed role whose name differs in case alone', async () => {
  const { codes } = await plan({ 'a.md': named('scout') }, { others: { [`${AGENTS}/Scout.toml`]: roleToml('Scout') } });
  expect(codes).toEqual([process.platform === 'linux' ? 'case-collision' : 'kept-yours']);
});

test.skipIf(WINDOWS)('follows links inside the collection only', async () => {
  const links = {
    'agents/inner.md': { symlink: '../docs/inner.md' },
    'agents/file.md': { symlink: '$ROOT/outside/a.md' },
    'agents/folder': { symlink: '../../../outside' },
    'agents/chain.md': { symlink: 'folder/a.md' },
    'agents/gone.md': { symlink: 'nothing.md' },
    'agents/loop': { symlink: '..' },
    mirror: { symlink: 'agents' },
  };
  const { imported, skipped } = await plan(
    { 'docs/inner.md': named('inner'), ...links },
    { others: { 'outside/a.md': named('private') } },
  );
  expect(imported).toEqual(['inner']);
  expect(skipped).toMatchObject({
    'agents/file.md': expect.stringContaining('outside'),
    'agents/folder': expect.stringContaining('outside'),
    'agents/chain.md': expect.stringContaining('outside'),
    'agents/gone.md': expect.stringContaining('nowhere'),
  });
});
