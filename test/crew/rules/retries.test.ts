// Failed turns and reports, with no Codex and no clock.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { projectView } from '../../../scripts/crew/api/views.ts';
import { addAgents, deliver, killAgent } from '../../../scripts/crew/rules/agents.ts';
import { askGoal } from '../../../scripts/crew/rules/projects.ts';
import { msUntilNextRetry, releaseDueRetries, usagePause } from '../../../scripts/crew/rules/retries.ts';
import { newState } from '../../../scripts/crew/rules/state.ts';
import {
  agentsToStart,
  assignThread,
  beginTurn,
  chargeTokens,
  endTurn,
  turnInput,
} from '../../../scripts/crew/rules/turns.ts';
import { LEAST_ACCESS } from '../../../scripts/runner/access.ts';

const NOW = 1_900_000_000_000;
const said = (message) => ({ status: 'completed', message, recorded: true });
const assignment = (name) => ({ name, role: 'default', task: 'Go', dependsOn: [], access: LEAST_ACCESS });

function failed(kind, { resetsAt, recorded = true, message = '' } = {}) {
  return { status: 'failed', message, recorded, error: 'Not now', failure: { kind, resetsAt } };
}

function crewOf(...names) {
  const state = newState('/project');
  addAgents(state, state.agents[0], names.map(assignment));
  return [state, ...state.agents.slice(1)];
}

function play(state, agent, result) {
  beginTurn(agent);
  endTurn(state, agent, result, NOW);
}

/** The seconds waited after each failure, until the agent gives up or has failed 30 times. */
function delays(state, agent, result) {
  const seconds = [];
  while (seconds.length < 30) {
    play(state, agent, result);
    const wait = msUntilNextRetry(state, NOW);
    if (wait === undefined) break;
    seconds.push(wait / 1000);
    releaseDueRetries(state, NOW + wait - 1);
    expect(agentsToStart(state, [])).not.toContain(agent);
    releaseDueRetries(state, NOW + wait);
    expect(agentsToStart(state, [])).toContain(agent);
  }
  return seconds;
}

test.each(['overloaded', 'rate-limit', 'unavailable'])('%s is retried for over an hour, and no longer', (kind) => {
  const [state, agent] = crewOf('a');
  expect(delays(state, agent, failed(kind))).toEqual([1, 2, 4, 8, 16, 32, 64, 128, 256, ...Array(11).fill(300)]);
  expect(agent).toMatchObject({ phase: 'failed', summary: 'Not now (after 20 retries)' });
});

test.each(['other', 'unauthorized', 'context-overflow'])('%s is not retried', (kind) => {
  const [state, agent] = crewOf('a');
  expect(delays(state, agent, failed(kind))).toEqual([]);
  expect(agent.phase).toBe('failed');
});

test.each([
  [true, 20, 'failed'],
  [false, 30, 'planning'],
])('where recorded is %s, the dispatcher is retried %i times of 30', (recorded, retries, status) => {
  const [state] = crewOf();
  const project = askGoal(state, 'Goal', true);
  expect(delays(state, state.agents[0], failed('overloaded', { recorded }))).toHaveLength(retries);
  expect(project.status).toBe(status);
});

test.each([undefined, NOW - 1000])('a usage limit that resets at %s is tried less and less often', (resetsAt) => {
  const [state, agent] = crewOf('a');
  const seconds = delays(state, agent, failed('usage-limit', { resetsAt }));
  expect(seconds).toEqual([15, 30, 60, 120, 240, 480, ...Array(24).fill(900)]);
  expect(delays(state, agent, failed('overloaded'))).toHaveLength(20);
});

test('a retry delays one agent, and a usage limit all of them until the last reset', () => {
  const [state, a, b, c, d] = crewOf('a', 'b', 'c', 'd');
  play(state, a, failed('rate-limit', { resetsAt: NOW + 9000 }));
  expect([msUntilNextRetry(state, NOW), agentsToStart(state, [])]).toEqual([9000, [b, c, d]]);
  play(state, b, failed('usage-limit', { resetsAt: NOW + 7 * 86_400e3 }));
  play(state, c, failed('usage-limit', { resetsAt: NOW + 60_000 }));
  releaseDueRetries(state, NOW + 60_000);
  expect([usagePause(state).at, agentsToStart(state, [])]).toEqual([NOW + 7 * 86_400e3, []]);
});

test('a response from the model restarts the count, and an overflow costs nothing', () => {
  const [state, agent] = crewOf('a');
  for (const count of [100, 250]) {
    releaseDueRetries(state, Infinity);
    chargeTokens(agent, count);
    play(state, agent, failed('overloaded'));
  }
  expect(agent.retry.failures).toBe(1);
  for (const count of [0, 40]) chargeTokens(agent, count);
  expect(agent.tokens).toBe(290);
});

test('a retry shortens a long message only while the thread has it', () => {
  const [state, agent] = crewOf('a');
  const text = 'word '.repeat(5000);
  deliver(state, agent, { from: 'user', text });
  beginTurn(agent);
  const isWholeAfter = (result) => {
    endTurn(state, agent, result, NOW);
    beginTurn(agent);
    return turnInput(state, agent).includes(text);
  };
  expect([false, true].map((recorded) => isWholeAfter(failed('overloaded', { recorded })))).toEqual([true, false]);
  assignThread(agent, 'another');
  expect(turnInput(state, agent)).toContain(text);
});

test('retries do not pile up copies of a recurring event', () => {
  const [state, agent] = crewOf('a');
  const tick = () => deliver(state, agent, { from: 'user', text: 'Tick', tickOf: 7 });
  tick();
  beginTurn(agent);
  tick();
  endTurn(state, agent, failed('overloaded'), NOW);
  expect(agent.inbox.map(({ text }) => text)).toEqual(['Begin your task.', 'Tick']);
});

test('whichever turns fail for a while, each message is in one turn that completes, in order', () => {
  const move = fc.tuple(fc.constantFrom('usage-limit', 'overloaded', 'rate-limit', null), fc.boolean());
  fc.assert(
    fc.property(fc.array(move, { maxLength: 20 }), fc.nat(1), (moves, index) => {
      const [state] = crewOf('a');
      const agent = state.agents[index];
      const heard = [];
      [...moves, [null]].forEach(([kind, recorded], number) => {
        releaseDueRetries(state, Infinity);
        deliver(state, agent, { from: 'user', text: String(number) });
        beginTurn(agent);
        if (!kind) heard.push(...agent.turn.filter(({ from }) => from === 'user').map(({ text }) => Number(text)));
        endTurn(state, agent, kind ? failed(kind, { recorded }) : said('Noted'), NOW);
      });
      expect(heard).toEqual([...Array(moves.length + 1).keys()]);
    }),
    { seed: 5, numRuns: 100 },
  );
});

test.each([
  ['before a reminder', said('The report')],
  ['in a turn that failed', failed('overloaded', { message: 'The report' })],
])('a report that came %s is the summary, when the marker comes alone', (_, first) => {
  const [state, agent] = crewOf('a');
  play(state, agent, first);
  play(state, agent, said('[TASK COMPLETE]'));
  expect(agent).toMatchObject({ phase: 'done', summary: 'The report' });
});

test('what a parent said as it began to wait is not its summary', () => {
  const [state, agent] = crewOf('a');
  addAgents(state, agent, [assignment('child')]);
  play(state, agent, said('Waiting.'));
  killAgent(state, state.agents[2]);
  play(state, agent, said('[TASK COMPLETE]'));
  expect(agent).toMatchObject({ phase: 'done', summary: '' });
});

test("a project's result names its own failed agents, until they are dealt with", () => {
  const [state, outsider] = crewOf('outsider');
  const [dispatcher] = state.agents;
  const project = askGoal(state, 'Goal', true);
  addAgents(state, dispatcher, [assignment('a')], project.id);
  for (const agent of [state.agents[2], outsider]) play(state, agent, failed('other'));
  play(state, dispatcher, said('All well.'));
  expect(projectView(state, project)).toMatchObject({ failed_agents: ['a'], result: 'All well.\n\nFailed agents: a.' });
  killAgent(state, state.agents[2]);
  expect(projectView(state, project)).toMatchObject({ failed_agents: [], result: 'All well.' });
});
