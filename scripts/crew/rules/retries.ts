// Failures that pass by themselves. A usage limit pauses the whole crew; the others delay one agent.
import type { FailureKind, TurnFailure } from '../../codex/app-server/turn-failure.ts';
import type { Agent, Retry, State } from './state.ts';
import { oneLine } from './text.ts';

const TRANSIENT: readonly FailureKind[] = ['usage-limit', 'rate-limit', 'overloaded', 'unavailable'];
const RETRY_DELAYS = { first: 1000, longest: 5 * 60_000 };
/** For a usage limit whose end is not known. */
const PAUSE_DELAYS = { first: 15_000, longest: 15 * 60_000 };
/** Their delays add up to a little over an hour. */
export const MAX_RETRIES = 20;
const CAUSE_LENGTH = 400;

export type PendingRetry = Required<Retry>;

/** Undefined for a failure that waiting does not cure. */
export function nextRetry(
  { retry: last }: Agent,
  { kind, resetsAt = 0 }: TurnFailure,
  cause: string,
  now: number,
): PendingRetry | undefined {
  if (!TRANSIENT.includes(kind)) return undefined;
  const usageLimit = kind === 'usage-limit';
  const failures = last?.usageLimit === usageLimit ? last.failures + 1 : 1;
  const { first, longest } = usageLimit ? PAUSE_DELAYS : RETRY_DELAYS;
  const backOff = Math.min(longest, Math.max(first * 2 ** (failures - 1), resetsAt - now));
  const at = usageLimit && resetsAt > now ? resetsAt : now + backOff;
  return { usageLimit, failures, cause: oneLine(cause, CAUSE_LENGTH), at };
}

export function isExhausted({ usageLimit, failures }: Retry): boolean {
  return !usageLimit && failures > MAX_RETRIES;
}

export function isPending(retry: Retry | undefined): retry is PendingRetry {
  return retry?.at !== undefined;
}

/** Soonest first. */
function pendingRetries({ agents }: State): PendingRetry[] {
  return agents
    .map(({ retry }) => retry)
    .filter(isPending)
    .sort((left, right) => left.at - right.at);
}

/** The usage limit that ends last. No turn begins while there is one. */
export function usagePause(state: State): PendingRetry | undefined {
  return pendingRetries(state).findLast(({ usageLimit }) => usageLimit);
}

/** The count of failures stays, so that the next delay is longer. */
export function releaseDueRetries({ agents }: State, now: number): void {
  for (const { retry } of agents) if (retry?.at !== undefined && retry.at <= now) delete retry.at;
}

/** Ends every wait now, and gives the names of those that waited. */
export function resumeAgents({ agents }: State): string[] {
  const waiting = agents.filter(({ retry }) => isPending(retry));
  for (const agent of waiting) delete agent.retry;
  return waiting.map(({ name }) => name);
}

export function msUntilNextRetry(state: State, now: number): number | undefined {
  const [next] = pendingRetries(state);
  return next && Math.max(0, next.at - now);
}
