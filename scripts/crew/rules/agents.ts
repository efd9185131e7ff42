// An agent's life: it is added, gets messages, and ends. Each function refuses before it changes anything.
import { refuse } from '../../findings/findings.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { depthOf, descendantsOf, findAgent, hasBegun, isOpen, requireAgent, requireNoDeadlock } from './hierarchy.ts';
import { MAX_TEXT } from './requests.ts';
import {
  DISPATCHER,
  newAgent,
  SUPERVISOR,
  USER,
  type Agent,
  type Assignment,
  type Message,
  type State,
} from './state.ts';
import { clip } from './text.ts';

const MAX_UNREAD = 1000;
const SUMMARY_PASSED_ON = 50_000;

export function deliver(state: State, agent: Agent, message: Omit<Message, 'id'>): void {
  if (agent.phase === 'killed') return;
  agent.inbox.push({ ...message, id: ++state.lastId });
  agent.phase = 'open';
  const project = state.projects.find(({ id }) => id === agent.project);
  if (project?.status === 'done' || project?.status === 'failed') project.status = 'running';
}

export function requireReceiver(state: State, name: string): Agent {
  const agent = requireAgent(state, name);
  if (agent.phase === 'killed') refuse('agent-ended', `${name} was killed.`, { hint: 'Spawn another agent.' });
  if (agent.inbox.length >= MAX_UNREAD) {
    refuse('limit-exceeded', `${name} has ${MAX_UNREAD} unread messages.`, { hint: 'Let it catch up.' });
  }
  return agent;
}

/** As at a terminal: text without Enter waits for the rest. */
export function typeTo(state: State, agent: Agent, text: string, enter: boolean): void {
  const typed = agent.draft + text;
  if (typed.length > MAX_TEXT)
    refuse('limit-exceeded', `The message is over ${MAX_TEXT} characters.`, { hint: 'Name a file instead.' });
  if (enter && !typed.trim()) refuse('invalid-request', '`text` is empty.');
  agent.draft = enter ? '' : typed;
  if (enter) deliver(state, agent, { from: USER, text: typed });
}

/** Checks agents that are to be added together, which may depend on each other. */
export function requireRoom(state: State, parent: Agent, assignments: readonly Assignment[]): void {
  const { agents, depth } = state.limits;
  const hint = `Make do with the agents that there are. The user can raise it: see ${inlineCommand('crew limits --help')}.`;
  if (state.agents.length - 1 + assignments.length > agents) {
    refuse('crew-limit', `The limit is ${agents} agents in all, and ${state.agents.length - 1} have been spawned.`, {
      hint,
    });
  }
  if (depthOf(state, parent) >= depth)
    refuse('crew-limit', `${parent.name} is at the depth limit of ${depth}.`, { hint });
  const names = assignments.map(({ name }) => name);
  for (const [index, { name, dependsOn }] of assignments.entries()) {
    const holder = findAgent(state, name);
    if ((holder && holder.phase !== 'killed') || [USER, SUPERVISOR].includes(name) || names.indexOf(name) < index) {
      refuse('name-taken', `The name ${name} is taken.`, { hint: 'Choose another.' });
    }
    if (dependsOn.includes(name))
      refuse('circular-wait', `${name} depends on itself.`, { hint: 'Remove that dependency.' });
    for (const other of dependsOn.filter((each) => !names.includes(each)).map((each) => requireAgent(state, each))) {
      if (other.phase === 'failed' || other.phase === 'killed') {
        refuse('agent-ended', `${name} depends on ${other.name}, which will not complete.`, {
          hint: 'Remove that dependency.',
        });
      }
      requireNoDeadlock(state, parent, other);
    }
  }
}

/** A killed agent gives up its name, and stays in the tree under another. */
function freeName(state: State, name: string): void {
  const holder = findAgent(state, name);
  if (!holder) return;
  let renamed = name;
  for (let number = 1; findAgent(state, renamed); number += 1) renamed = `${name.slice(0, 48)}-killed-${number}`;
  holder.name = renamed;
  for (const agent of state.agents) {
    if (agent.parent === name) agent.parent = renamed;
    agent.dependsOn = agent.dependsOn.map((each) => (each === name ? renamed : each));
  }
}

export function addAgents(
  state: State,
  parent: Agent,
  assignments: readonly Assignment[],
  project = parent.project,
): void {
  requireRoom(state, parent, assignments);
  for (const { name } of assignments) freeName(state, name);
  for (const assignment of assignments) {
    const agent = newAgent(++state.lastId, structuredClone(assignment), parent.name, project);
    state.agents.push(agent);
    deliver(state, agent, { from: SUPERVISOR, text: 'Begin your task.', begins: true });
  }
}

export function outcomeOf({ name, phase, summary }: Agent, length = SUMMARY_PASSED_ON): string {
  const verb = { open: 'is at work again', done: 'completed its task', failed: 'failed', killed: 'was killed' }[phase];
  return `${name} ${verb}.\n${clip(summary, length)}`.trim();
}

/** Tells those who wait for an agent that it has ended. `except` knows already. */
function announce(state: State, ended: Agent, except?: Agent): void {
  const { name } = ended;
  // Its wake-ups and repeats have served their purpose. A single message to or from another agent has not.
  state.events = state.events.filter(({ sender, receiver, byAgent, recurringNs }) => {
    const spent = recurringNs ? sender === name || receiver === name : sender === name && receiver === name;
    return !(byAgent && spent);
  });
  for (const other of state.agents) {
    const waits = other.name === ended.parent || (isOpen(other) && other.waitsFor.includes(name));
    other.waitsFor = other.waitsFor.filter((each) => each !== name);
    if (waits && other !== except)
      deliver(state, other, { from: SUPERVISOR, text: outcomeOf(ended), project: ended.project });
  }
  if (ended.phase === 'done') return;
  for (const other of state.agents) {
    if (isOpen(other) && !hasBegun(other) && other.dependsOn.includes(name)) {
      endAgent(state, other, 'failed', `It never began, since ${name} did not complete. A message would start it.`);
    }
  }
}

export function endAgent(state: State, agent: Agent, phase: 'done' | 'failed', summary: string): void {
  Object.assign(agent, { phase, summary, waitsFor: [], reminded: false, retry: undefined, lastWords: undefined });
  announce(state, agent);
}

/** Gives the names of all that it killed. */
export function killAgent(state: State, agent: Agent, killer?: Agent): string[] {
  if (agent.name === DISPATCHER) {
    refuse('access-refused', 'The dispatcher cannot be killed.', {
      hint: `${inlineCommand('crew stop')} stops the whole crew.`,
    });
  }
  const targets = [agent, ...descendantsOf(state, agent)].filter(({ phase }) => phase !== 'killed');
  const wasOpen = targets.filter(isOpen);
  for (const each of targets)
    Object.assign(each, { phase: 'killed', inbox: [], turn: [], waitsFor: [], draft: '', retry: undefined });
  state.events = state.events.filter(({ receiver }) => !targets.some(({ name }) => name === receiver));
  // Its parent hears of it also when only a descendant was still at work.
  if (wasOpen.length > 0) for (const each of new Set([agent, ...wasOpen])) announce(state, each, killer);
  return targets.map(({ name }) => name);
}
