import { readdirSync, readFileSync } from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import { command } from '../../../scripts/cli/commands/crew.ts';
import { WatchScreen } from '../../../scripts/cli/crew/watch-screen.ts';
import { crewView } from '../../../scripts/crew/api/views.ts';
import { addAgents } from '../../../scripts/crew/rules/agents.ts';
import { findAgent } from '../../../scripts/crew/rules/hierarchy.ts';
import { newState } from '../../../scripts/crew/rules/state.ts';
import { packagePath } from '../../../scripts/files/package-path.ts';
import { LEAST_ACCESS } from '../../../scripts/runner/access.ts';
import { makeWorld } from '../../support/world.ts';

const ROUGH = '解析器 🎉\t\x1b]0;title\x07 \x1b[2J\r and more words than fit '.repeat(3);

function screenOfTree() {
  const state = newState('/project');
  for (const [name, parent] of [
    ['a', 'dispatcher'],
    ['b', 'dispatcher'],
    ['b1', 'b'],
    ['b2', 'b'],
  ]) {
    addAgents(state, findAgent(state, parent), [
      { name, role: 'default', task: ROUGH, dependsOn: [], access: LEAST_ACCESS },
    ]);
  }
  return new WatchScreen(crewView(state));
}

test('in the live view, Right and Tab enter children, Left returns, and Enter opens the output', () => {
  const screen = screenOfTree();
  const after = (key) => (screen.press(key), screen.selected);
  expect(['tab', 'right', 'down', 'right', 'down', 'down', 'left', 'left'].map(after)).toEqual([
    'a',
    'a',
    'b',
    'b1',
    'b2',
    'b2',
    'b',
    'dispatcher',
  ]);
  screen.output = Array.from({ length: 50 }, (_, line) => `line-${line}.`).join('\n');
  const shown = (key) => (
    screen.press(key),
    screen
      .render(60, 10)
      .join('\n')
      .match(/line-\d+/g)
  );
  expect(shown('return').at(-1)).toBe('line-49');
  expect(shown('up').at(-1)).toBe('line-48');
  expect(shown('home')[0]).toBe('line-0');
});

test.each([
  [120, 40],
  [41, 11],
  [12, 4],
  [1, 1],
])("the live view fills %i × %i exactly, and shows nobody's control characters", (width, height) => {
  const screen = screenOfTree();
  screen.output = `${ROUGH}\n`.repeat(20);
  for (const key of ['up', 'return']) {
    screen.press(key);
    const lines = screen.render(width, height);
    expect(lines.map((line) => stringWidth(stripVTControlCharacters(line)))).toEqual(Array(height).fill(width));
    expect(lines.join('').replace(/\x1b\[\d+m/g, '')).not.toMatch(/[\0-\x1f]/);
  }
});

test('the live view says until when a usage limit pauses the crew', () => {
  const state = newState('/project');
  state.agents[0].retry = { usageLimit: true, failures: 1, cause: ROUGH, at: new Date(2030, 4, 6, 7, 8).getTime() };
  const lines = new WatchScreen(crewView(state)).render(60, 10).map(stripVTControlCharacters);
  expect(lines[1]).toMatch(/^Paused until 2030-05-06 07:08:00/);
  expect(lines.map((line) => stringWidth(line))).toEqual(Array(10).fill(60));
});

test('every action has its own help, and an example that is good usage', async () => {
  const world = makeWorld();
  expect((await world.run(['crew', 'send', '--help'])).stdout).toMatch(
    /^Usage: .*rolecast\S* crew send NAME[^]*--interrupt[^]*Example:/,
  );
  // `start` would leave a supervisor behind, and `watch` needs a terminal.
  for (const { action, example } of command.actions.filter((each) => !['start', 'watch'].includes(each.action.word))) {
    const words = example.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ''));
    expect(words.slice(0, 2)).toEqual(['crew', action.word]);
    expect([[], ['crew-not-running']], example).toContainEqual((await world.json(words)).codes);
  }
});

test.each([
  [[]],
  [['strat']],
  [['watch']],
  [['start', '--port', '70000']],
  [['start', '--max-active', '0']],
  [['events', 'add', 'a']],
  [['stop', '--yes']],
])('crew %j is wrong usage', async (args) => {
  expect(await makeWorld().json(['crew', ...args])).toMatchObject({ exitCode: 2, codes: ['usage'] });
});

test('no other command holds any code of the crew', () => {
  const folder = packagePath('dist/commands');
  const holders = readdirSync(folder).filter((file) =>
    /turn\/start|supervisor\.json/.test(readFileSync(`${folder}/${file}`, 'utf8')),
  );
  // `completion` reads every command's tables, and `mcp` and `prove` run roles as `run` does.
  expect(holders).toEqual(['completion.cjs', 'crew.cjs', 'mcp.cjs', 'prove.cjs', 'run.cjs']);
});
