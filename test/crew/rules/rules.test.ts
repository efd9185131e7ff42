// The crew's rules as functions of its state, with no Codex.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { measuredCodex } from '../../../scripts/codex/binary/installation.ts';
import { NEWEST_MEASURED } from '../../../scripts/codex/binary/versions.ts';
import { loadConfig } from '../../../scripts/codex/loader/load-config.ts';
import { addAgents, deliver, killAgent } from '../../../scripts/crew/rules/agents.ts';
import { createAssignment, prepareFolders } from '../../../scripts/crew/rules/assignments.ts';
import { addEvent, fireDueEvents } from '../../../scripts/crew/rules/events.ts';
import { findAgent, isOpen } from '../../../scripts/crew/rules/hierarchy.ts';
import { askGoal, proposePlan } from '../../../scripts/crew/rules/projects.ts';
import { newState } from '../../../scripts/crew/rules/state.ts';
import { agentsToStart, beginTurn, endTurn, requeueTurn } from '../../../scripts/crew/rules/turns.ts';
import { agentSettings } from '../../../scripts/crew/supervisor/agent-settings.ts';
import { readState, writeState } from '../../../scripts/crew/supervisor/state-file.ts';
import { attempt } from '../../../scripts/findings/findings.ts';
import { LEAST_ACCESS } from '../../../scripts/runner/access.ts';
import { pretendPlatform } from '../../support/sabotage.ts';
import { AGENTS, CONFIG, makeWorld, roleToml } from '../../support/world.ts';

const SEEDED = { seed: 5, numRuns: 200 };
const assignment = (name, dependsOn = []) => ({ name, role: 'default', task: 'Go', dependsOn, access: LEAST_ACCESS });
const said = (message) => ({ status: 'completed', message, recorded: true });
const setupOf = (world) => loadConfig(world.place, measuredCodex(NEWEST_MEASURED));

function refusalOf(work) {
  const findings = [];
  attempt(findings, work);
  return findings[0]?.code;
}

function crewOfOne() {
  const state = newState('/project');
  addAgents(state, state.agents[0], [assignment('a')]);
  beginTurn(state.agents[1]);
  return [state, state.agents[1]];
}

test.each([
  ['[TASK COMPLETE]\nAll well', 'done', 'All well'],
  ['**[TASK COMPLETE]** All well', 'done', 'All well'],
  ['All well.\n\n[Task Complete]', 'done', 'All well.'],
  ['All well. [TASK COMPLETE]', 'done', 'All well.'],
  ['I will say [TASK COMPLETE] later', 'open', ''],
  ['`[TASK COMPLETE]` comes later', 'open', ''],
])('after %j an agent is %s', (words, phase, summary) => {
  const [state, agent] = crewOfOne();
  endTurn(state, agent, said(words));
  expect(agent).toMatchObject({ phase, summary });
});

test('an agent does not complete before its children, and a quick repeat does not keep it from completing', () => {
  const [state, agent] = crewOfOne();
  addAgents(state, agent, [assignment('child')]);
  endTurn(state, agent, said('[TASK COMPLETE]'));
  expect(agent.phase).toBe('open');
  killAgent(state, findAgent(state, 'child'));
  beginTurn(agent);
  for (const byAgent of [true, false]) {
    addEvent(state, { sender: 'a', receiver: 'a', payload: 'Tick', timestamp: 1n, recurringNs: 5n, byAgent });
  }
  fireDueEvents(state, 9n);
  endTurn(state, agent, said('[TASK COMPLETE]'));
  expect(agent.phase).toBe('done');
  expect(state.events).toMatchObject([{ byAgent: false }]);
});

test.each([
  ['overlapping-writers', { writes: ['src'] }, { writes: ['./src/lib/'] }],
  [undefined, { writes: ['src'] }, { writes: ['src'], depends_on: ['a'] }],
  [undefined, { writes: ['src/**'] }, { writes: ['src2\\lib'] }],
  ['circular-wait', { depends_on: ['b'] }, { depends_on: ['a'] }],
  ['circular-wait', { depends_on: ['dispatcher'] }, {}],
  ['unknown-agent', { depends_on: ['c'] }, {}],
  ['name-taken', {}, { name: 'a' }],
  ['name-taken', { name: 'user' }, {}],
  ['access-refused', { role: 'reader', writes: ['src'] }, {}],
  ['full-access-refused', { role: 'bold' }, {}],
])('a plan gets %s for %j and %j', (code, a, b) => {
  const world = makeWorld({
    [`${AGENTS}/reader.toml`]: roleToml('reader', 'sandbox_mode = "read-only"'),
    [`${AGENTS}/bold.toml`]: roleToml('bold', 'sandbox_mode = "danger-full-access"'),
  });
  const state = newState(world.place.cwd);
  const plan = [
    { name: 'a', task: 'Go', ...a },
    { name: 'b', task: 'Go', ...b },
  ];
  expect(refusalOf(() => proposePlan(state, setupOf(world), askGoal(state, 'Goal', true), plan))).toBe(code);
  expect(state.agents).toHaveLength(code ? 1 : 3);
});

test('a folder that becomes a link, or an MCP server that is redefined, is not what was approved', () => {
  const world = makeWorld({ [CONFIG]: '[mcp_servers.docs]\ncommand = "first"\n', 'project/src/keep': '' });
  const agent = createAssignment(setupOf(world), { name: 'a', task: 'Go', writes: ['new'] });
  const switchOf = () => agentSettings(agent, setupOf(world), () => '').config.mcp_servers.docs?.enabled;
  expect(switchOf()).toBeUndefined();
  world.write({
    [CONFIG]: '[mcp_servers.docs]\ncommand = "second"\n',
    'project/new': { symlink: '$ROOT/project/src' },
  });
  expect(switchOf()).toBe(false);
  expect(refusalOf(() => prepareFolders(world.place.cwd, agent.access))).toBe('invalid-folder');
});

test("the paths that the user's profile denies stay denied, and a sandbox that cannot hide them is refused", () => {
  const world = makeWorld({
    [CONFIG]: `default_permissions = "mine"
windows.sandbox = "unelevated"
permissions.mine = { extends = ":read-only", filesystem = { '$ROOT/keys' = "deny", '$ROOT/data' = "write" } }`,
  });
  const loaded = setupOf(world);
  const rules = () => {
    const { sandbox } = agentSettings(createAssignment(loaded, { name: 'a', task: 'Go' }), loaded, () => '');
    return Object.fromEntries(sandbox.files.map(({ path, access }) => [path, access]));
  };
  const users = { ':root': 'read', [world.path('keys')]: 'deny', [world.path('data')]: 'read' };
  pretendPlatform('linux');
  expect(rules()).toEqual({ ...users, [world.path('home/.codex/rolecast/crew')]: 'deny' });
  pretendPlatform('win32');
  expect(rules).toThrow('cannot hide files');
});

test('a recurring event fires once however late, and keeps its rhythm to the nanosecond', () => {
  const big = fc.bigInt({ min: 1n, max: 2n ** 62n });
  fc.assert(
    fc.property(big, big, big, (timestamp, period, late) => {
      const state = newState('/project');
      const event = addEvent(state, {
        sender: 's',
        receiver: 'dispatcher',
        payload: 'p',
        timestamp,
        recurringNs: period,
        byAgent: false,
      });
      fireDueEvents(state, timestamp - 1n);
      expect(state.agents[0].inbox).toHaveLength(0);
      fireDueEvents(state, timestamp + late);
      expect(state.agents[0].inbox).toHaveLength(1);
      expect(BigInt(event.timestamp)).toBe(timestamp + (late / period + 1n) * period);
    }),
    SEEDED,
  );
});

test('any text survives in the state', () => {
  const world = makeWorld();
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), (text) => {
      const [state, agent] = crewOfOne();
      deliver(state, agent, { from: 'user', text });
      writeState(world.path('state.json'), state);
      expect(readState(world.path('state.json'))).toEqual(state);
    }),
    { ...SEEDED, numRuns: 30 },
  );
});

test('whatever agents spawn, fail or kill, and wherever a crash falls, the limits hold and every agent ends', () => {
  const move = fc.tuple(
    fc.constantFrom('spawn', 'spawn', 'depend', 'wait', 'done', 'fail', 'kill', 'crash'),
    fc.nat(),
    fc.nat(),
  );
  fc.assert(
    fc.property(fc.array(move, { maxLength: 60, size: 'max' }), fc.integer({ min: 1, max: 3 }), (moves, active) => {
      const state = newState('/project');
      state.limits = { active, agents: 12, depth: 3, tokens: 1 };
      const running = () => {
        const busy = () => state.agents.filter(({ turn }) => turn.length > 0);
        agentsToStart(state, busy()).forEach(beginTurn);
        expect(busy().filter(({ parent }) => parent).length).toBeLessThanOrEqual(active);
        return busy();
      };
      for (const [index, [kind, first, second]] of moves.entries()) {
        const busy = running();
        const [agent, other] = [busy[first % busy.length], state.agents[second % state.agents.length]];
        attempt([], () => {
          if (kind === 'crash') state.agents.forEach(requeueTurn);
          else if (kind === 'kill') killAgent(state, other);
          else if (!agent || kind === 'spawn' || kind === 'depend') {
            addAgents(state, agent ?? state.agents[0], [
              assignment(`n${index}`, kind === 'depend' ? [other.name] : []),
            ]);
          } else if (kind === 'fail') endTurn(state, agent, { status: 'failed', message: '', recorded: true });
          else endTurn(state, agent, said(kind === 'done' ? '[TASK COMPLETE]' : 'Waiting'));
        });
      }
      // As a parent would, when it hears that a child has stopped.
      for (const agent of state.agents.filter(isOpen)) deliver(state, agent, { from: 'user', text: 'Finish' });
      for (let busy; (busy = running()).length > 0;) endTurn(state, busy[0], said('[TASK COMPLETE]'));
      expect(state.agents.filter(isOpen)).toMatchObject([{ name: 'dispatcher' }]);
      expect(state.agents.length).toBeLessThanOrEqual(13);
    }),
    SEEDED,
  );
});
