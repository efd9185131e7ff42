// Questions about the tree of agents. Nothing here changes it.
import { refuse } from '../../findings/findings.ts';
import { didYouMean } from '../../findings/near-miss.ts';
import type { Agent, State } from './state.ts';

export type Status = 'blocked' | 'queued' | 'running' | 'waiting' | 'idle' | 'done' | 'failed' | 'killed';

export function findAgent({ agents }: State, name: string | null): Agent | undefined {
  return agents.find((agent) => agent.name === name);
}

export function requireAgent(state: State, name: string): Agent {
  const names = (): string[] => state.agents.map((agent) => agent.name);
  return (
    findAgent(state, name) ??
    refuse('unknown-agent', `There is no agent "${name}".`, {
      hint: `${didYouMean(name, names())}List the crew's agents.`,
    })
  );
}

export function isOpen(agent: Agent | undefined): boolean {
  return agent?.phase === 'open';
}

export function childrenOf({ agents }: State, { name }: Agent): Agent[] {
  return agents.filter(({ parent }) => parent === name);
}

export function descendantsOf(state: State, agent: Agent): Agent[] {
  return childrenOf(state, agent).flatMap((child) => [child, ...descendantsOf(state, child)]);
}

/** The dispatcher's is 0. */
export function depthOf(state: State, agent: Agent): number {
  const parent = findAgent(state, agent.parent);
  return parent ? depthOf(state, parent) + 1 : 0;
}

export function hasBegun({ inbox }: Agent): boolean {
  return !inbox.some(({ begins }) => begins);
}

/** Its children, its dependencies and those that it asked to wait for, ended or not. */
function neededBy(state: State, agent: Agent): Agent[] {
  const names = [...agent.waitsFor, ...(hasBegun(agent) ? [] : agent.dependsOn)];
  return state.agents.filter((other) => other.parent === agent.name || names.includes(other.name));
}

/** The open agents that this one cannot finish without. */
export function awaitedBy(state: State, agent: Agent): Agent[] {
  return neededBy(state, agent).filter(isOpen);
}

/** Refuses a wait that might never end. Agents that have ended count too, since a message reopens them. */
export function requireNoDeadlock(state: State, waiter: Agent, target: Agent): void {
  const reached = new Set([target]);
  for (const agent of reached) for (const next of neededBy(state, agent)) reached.add(next);
  if (!reached.has(waiter)) return;
  refuse('circular-wait', `${target.name} cannot end before ${waiter.name} does, so the wait would never end.`, {
    hint: 'Send it a message instead.',
  });
}

export function statusOf(state: State, agent: Agent): Status {
  if (agent.phase !== 'open') return agent.phase;
  if (agent.turn.length > 0) return 'running';
  if (!hasBegun(agent) && agent.dependsOn.some((name) => isOpen(findAgent(state, name)))) return 'blocked';
  if (agent.inbox.length > 0) return 'queued';
  const expectsEvent = state.events.some(({ receiver }) => receiver === agent.name);
  return expectsEvent || awaitedBy(state, agent).length > 0 ? 'waiting' : 'idle';
}

export function tokensUsed({ agents }: State): number {
  return agents.reduce((sum, { tokens }) => sum + tokens, 0);
}

export function isOutOfTokens(state: State): boolean {
  return tokensUsed(state) >= state.limits.tokens;
}
