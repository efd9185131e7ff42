// Runs the commands that the manual, the skills and the help show. Installs have their own tests, and so has the crew.
import { expect, test } from 'vitest';
import { SUMMARIES } from '../../scripts/cli/summaries.ts';
import { sourceText } from '../support/repository.ts';
import { AGENTS, CONFIG, makeWorld, roleToml, TRUSTED } from '../support/world.ts';

const HANDOFF = /```yaml\n([^]*?)```/.exec(sourceText('references/handoff-schema.md'))[1];
const USER_FILES = {
  [CONFIG]: TRUSTED,
  'project/instructions.md': 'Look for breaks.',
  'project/review.yaml': HANDOFF,
  'project/tests.yaml': HANDOFF,
  'project/.claude/agents/a.md': '---\nname: helper\ndescription: Helps\n---\nHelp.',
};
const COMMAND = /^(?:rolecast|node \S*scripts\/rolecast\.mjs) (.+)/;

const words = (line) => line.match(/"[^"]*"|\S+/g).map((word) => word.replace(/^"|"$/g, ''));

function shownIn(file) {
  const blocks = [...sourceText(file).matchAll(/```sh\n([^]*?)```/g)];
  return blocks.flatMap(([, block]) => block.split('\n')).flatMap((line) => COMMAND.exec(line)?.[1] ?? []);
}

test.each([
  'README.md',
  'README.zh.md',
  '.codex/INSTALL.md',
  'SKILL.md',
  'references/commands.md',
  'skills/role-creator/SKILL.md',
  'docs/commands.md',
])('the commands of %s run, in order', async (file) => {
  const world = makeWorld({ ...USER_FILES, [`${AGENTS}/r.toml`]: roleToml('reviewer') });
  expect(shownIn(file)).not.toEqual([]);
  for (const line of shownIn(file)) expect(await world.json(words(line)), line).toMatchObject({ ok: true });
});

test('the two READMEs show the same commands', () => {
  expect(shownIn('README.zh.md')).toEqual(shownIn('README.md'));
});

test.each(Object.keys(SUMMARIES))("%s has an example in its help, which doesn't fail", async (name) => {
  const scout =
    name === 'create' ? {} : { 'project/.codex/agents/scout.toml': roleToml().replace('things', 'where things are') };
  const world = makeWorld({ ...USER_FILES, ...scout, [`${AGENTS}/r.toml`]: roleToml('reviewer') });
  const [, example] = /\nExample:\n .*?rolecast(?:\.mjs\S?)? (.+)/.exec((await world.run([name, '--help'])).stdout);
  // These two would call a model, so here they get as far as needing a Codex.
  const needsModel = ['run', 'crew'].includes(name);
  const { codes, ok } = await world.json([...words(example), ...(needsModel ? ['--codex-version', '0.177.3'] : [])]);
  expect([words(example)[0], needsModel ? !codes.includes('usage') : ok]).toEqual([name, true]);
});

test.each([
  [[], 2],
  [['setpu'], 2],
  [['setup', '--scop', 'global'], 2],
  [['remove'], 2],
  [['undo'], 1],
  [['--version'], 0],
])('%j exits with %i, one JSON object and no stack trace', async (args, exitCode) => {
  const world = makeWorld();
  expect(await world.json(args)).toMatchObject({ exitCode, ok: exitCode === 0, changes: [] });
  expect((await world.run(args)).stderr).not.toMatch(/\n\s+at /);
});
