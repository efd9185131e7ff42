// What each agent of a conversation, or of a period, cost.
import type { Place } from '../codex/paths.ts';
import type { Tokens } from '../codex/tokens.ts';
import type { Finding } from '../findings/findings.ts';
import { describeAgent, sumTokens, type AgentUsage, type CountedAgent } from './agents.ts';
import { flagAgents } from './flags.ts';
import { groupUsage, type Group, type Grouping } from './groups.ts';
import { leftOutFindings, listLeftOut, newerLogFindings, type LeftOut } from './left-out.ts';
import { findThread, latestThread, selectConversation, selectPeriod, type Selection } from './select.ts';
import { tallyThread, type Tally } from './tally.ts';
import { ThreadIndex } from './thread-index.ts';

export type UsageScope =
  | { kind: 'latest' }
  | { kind: 'current'; thread: string }
  | { kind: 'named'; prefix: string }
  | { kind: 'period'; onlyHere: boolean };

export interface UsageRequest {
  place: Place;
  scope: UsageScope;
  /** Work before this time is left out. */
  since?: number;
  by?: Grouping;
  onRead(bytes: number): void;
}

export interface UsageReport {
  /** In the order in which the agents began. */
  conversations: AgentUsage[][];
  totals: Tokens;
  groups?: Group[];
  leftOut: LeftOut[];
  findings: Finding[];
}

function selectThreads(index: ThreadIndex, request: UsageRequest, tallyOf: (thread: string) => Tally): Selection {
  const { scope, place, since = -Infinity } = request;
  if (scope.kind === 'period') return selectPeriod(index, since, scope.onlyHere ? place.cwd : undefined);
  if (scope.kind === 'current') return selectConversation(index, scope.thread);
  if (scope.kind === 'named') return selectConversation(index, findThread(index, scope.prefix));
  const latest = latestThread(index, place.cwd, tallyOf);
  if (latest) return selectConversation(index, latest);
  return { threads: [], unplaced: index.modifiedSince(-Infinity).filter((thread) => !index.header(thread)) };
}

function byStart({ agent: left }: CountedAgent, { agent: right }: CountedAgent): number {
  return `${left.startedAt} ${left.id}` < `${right.startedAt} ${right.id}` ? -1 : 1;
}

export function reportUsage(request: UsageRequest): UsageReport {
  const { place, since, by, onRead } = request;
  const index = new ThreadIndex(place.codexHome, onRead);
  const read = new Map<string, Tally>();
  const tallyOf = (thread: string): Tally => {
    const tally = read.get(thread) ?? tallyThread(index, thread, since);
    read.set(thread, tally);
    return tally;
  };
  const { threads, unplaced } = selectThreads(index, request, tallyOf);
  const tallies = threads.map(tallyOf);
  const counted = tallies
    .filter(({ logs, slices }) => (since === undefined ? logs : slices).length > 0)
    .map((tally) => ({ tally, agent: describeAgent(index, tally) }))
    .sort(byStart);
  const conversations = new Map<string, AgentUsage[]>();
  for (const { agent } of counted) {
    const key = index.conversationOf(agent.id);
    if (!conversations.get(key)?.push(agent)) conversations.set(key, [agent]);
  }
  const leftOut = listLeftOut(place.codexHome, index, tallies, unplaced);
  return {
    conversations: [...conversations.values()],
    totals: sumTokens(counted.map(({ agent }) => agent)),
    groups: by && groupUsage(counted, by),
    leftOut,
    findings: [
      ...flagAgents(place.codexHome, index, counted),
      ...leftOutFindings(leftOut),
      ...newerLogFindings(tallies),
    ],
  };
}
