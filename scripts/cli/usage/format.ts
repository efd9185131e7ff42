// The usage report in words.
import { inlineCommand } from '../../shell/command-line.ts';
import { sumTokens, type AgentUsage } from '../../usage/agents.ts';
import type { Group } from '../../usage/groups.ts';
import type { UsageReport, UsageRequest } from '../../usage/report.ts';
import { localDay } from '../../usage/tally.ts';
import { counted, formatTokens } from '../output/numbers.ts';
import { shortPath } from '../output/report.ts';
import { printableLine } from '../output/terminal.ts';
import { formatShare, usageTable } from './table.ts';
import { treeLines } from './tree.ts';

const CONVERSATIONS_SHOWN = 10;
const FOOTNOTE = 'TOKENS includes CACHED. Files written by a shell command are not in the logs.';

function localTime(time: number): string {
  return `${localDay(time)} ${new Date(time).toTimeString().slice(0, 5)}`;
}

/** The cost in one line, for a person or a model to quote. */
export function costLine({ conversations, totals, leftOut }: UsageReport): string {
  const subagents = conversations.flat().filter(({ route }) => route !== 'user');
  if (conversations.length === 0) return 'Cost: no tokens are logged.';
  const used = sumTokens(subagents).total;
  const whole = `${leftOut.length > 0 ? 'at least ' : ''}${formatTokens(totals.total)} tokens`;
  const part = `${counted(subagents.length, 'subagent')} used ${formatTokens(used)} (${formatShare(used, totals.total)})`;
  return `Cost: ${whole} (${formatTokens(totals.cached)} cached); ${subagents.length > 0 ? part : 'no subagents'}.`;
}

function conversationHeading([first]: readonly AgentUsage[]): string[] {
  const when = first?.startedAt ? `, ${localTime(Date.parse(first.startedAt))}` : '';
  return [
    printableLine(`Conversation ${first?.id}${when}`),
    ...(first?.cwd ? [printableLine(`in ${shortPath(first.cwd)}`)] : []),
  ];
}

function periodHeading({ scope, place, since }: UsageRequest): string[] {
  if (since === undefined) return [];
  const where = scope.kind === 'period' ? `, in ${scope.onlyHere ? shortPath(place.cwd) : 'every folder'}` : '';
  return [printableLine(`Since ${localTime(since)}${where}`)];
}

function groupLines(heading: string, groups: readonly Group[], columns: number): string[] {
  const rows = groups.map((group) => ({ ...group, indent: '', details: [String(group.agents)], notes: [] }));
  return usageTable([heading, 'AGENTS'], rows, columns);
}

function body(
  { conversations, groups }: UsageReport,
  { scope, place, by, since }: UsageRequest,
  columns: number,
): string[][] {
  if (conversations.length === 0) {
    if (since !== undefined) return [['Codex has logged no work in this period.']];
    if (scope.kind === 'current') return [['Codex has no log of the current conversation.']];
    const hint = `${inlineCommand('usage --since 7d')} covers every folder.`;
    return [[printableLine(`Codex has logged no conversation in ${shortPath(place.cwd)}.`), hint]];
  }
  if (by && groups) {
    const heading = scope.kind === 'period' ? [] : conversationHeading(conversations[0] ?? []);
    return [heading, groupLines(by.toUpperCase(), groups, columns)];
  }
  const costliest = conversations
    .map((agents) => ({ agents, total: sumTokens(agents).total }))
    .sort((left, right) => right.total - left.total)
    .slice(0, CONVERSATIONS_SHOWN);
  const omitted = `These are the ${costliest.length} costliest of ${conversations.length} conversations. --by and --json cover all.`;
  return [
    ...costliest.flatMap(({ agents }) => [conversationHeading(agents), treeLines(agents, columns)]),
    [...(costliest.length < conversations.length ? [omitted] : []), FOOTNOTE],
  ];
}

/** The last line is always `costLine`. */
export function usageLines(report: UsageReport, request: UsageRequest, columns: number): string[] {
  const paragraphs = [periodHeading(request), ...body(report, request, columns)].filter((lines) => lines.length > 0);
  return [...paragraphs.flatMap((lines) => [...lines, '']), costLine(report)];
}
