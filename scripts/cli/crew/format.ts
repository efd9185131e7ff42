// The crew in words, for the commands and for the live view.
import type { AgentView, CrewView, ProjectView, WaitView } from '../../crew/api/views.ts';
import { warning, type Finding } from '../../findings/findings.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { counted, formatTokens } from '../output/numbers.ts';
import { formatTable } from '../output/terminal.ts';

/** In local time, with its zone. */
function formatTime(iso: string): string {
  // Swedish writes dates as ISO 8601 does.
  return new Date(iso).toLocaleString('sv', { dateStyle: 'short', timeStyle: 'long' }).replace('−', '-');
}

/** A supervisor that was started before an update sends no `failed_agents`. */
export function projectStatusText({ status, failed_agents: failed = [] }: ProjectView): string {
  return failed.length > 0 ? `${status}, ${counted(failed.length, 'agent')} failed` : status;
}

export function statusText({ status, health }: AgentView): string {
  return health === 'stuck' ? 'stuck' : status;
}

/** The most telling line that there is about an agent. */
export function noteOf({ status, summary, report, task, depends_on: dependsOn, retry }: AgentView): string {
  if (retry) return `retry at ${formatTime(retry.until)}: ${retry.cause}`;
  if (status === 'blocked') return `after ${dependsOn.join(', ')}`;
  return (['done', 'failed'].includes(status) && summary) || report || task;
}

export function tally({ agents, tokens, limits }: CrewView): string {
  const counts = new Map<string, number>();
  for (const agent of agents.slice(1)) counts.set(statusText(agent), (counts.get(statusText(agent)) ?? 0) + 1);
  const statuses = [...counts].sort().map(([status, number]) => `${number} ${status}`);
  return `${statuses.join(', ') || 'No agents'}; ${formatTokens(tokens)} of ${formatTokens(limits.tokens)} tokens`;
}

export function tokenLimitFindings({ tokens, limits }: CrewView, severity = warning): Finding[] {
  const hint = `Raise the limit, as with ${inlineCommand('crew limits', { 'max-tokens': String(2 * tokens) })}, and it goes on.`;
  return tokens >= limits.tokens
    ? [severity('crew-limit', `The crew has used its ${limits.tokens} tokens and is paused.`, { hint })]
    : [];
}

export function usageLimitText({ until, cause }: WaitView): string {
  return `Paused until ${formatTime(until)} by a usage limit: ${cause}`;
}

export function pauseFindings(view: CrewView): Finding[] {
  const hint = `A running crew then goes on by itself. ${inlineCommand('crew resume')} tries at once.`;
  const usage = view.usage_limit ? [warning('usage-limit', usageLimitText(view.usage_limit), { hint })] : [];
  return [...tokenLimitFindings(view), ...usage];
}

export function treeRows({ agents }: CrewView): [branch: string, agent: AgentView][] {
  const below = (parent: string | null, indent: string): [string, AgentView][] =>
    agents
      .filter((agent) => agent.parent === parent)
      .flatMap((agent, index, { length }) => {
        const [branch, trunk] = parent === null ? ['', ''] : index === length - 1 ? ['└─ ', '   '] : ['├─ ', '│  '];
        return [[indent + branch, agent], ...below(agent.name, indent + trunk)];
      });
  return below(null, '');
}

/** Every task is shown whole and set off by a bar, so that none can pose as another agent's line. */
export function planLines({ id, plan }: ProjectView): string[] {
  return [
    `Plan for project ${id}:`,
    ...plan.flatMap(({ name, role, task, access, depends_on: dependsOn }) => [
      '',
      ...formatTable([
        [`${name} (${role})${dependsOn.length > 0 ? `, after ${dependsOn.join(', ')}` : ''}: ${access}`],
      ]),
      task.trim().replace(/^/gm, '  | '),
    ]),
  ];
}
