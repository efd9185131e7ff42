// memory.md: the state in words, for people and for a dispatcher that has been restarted.
import { eventsInOrder, toIsoTime } from '../rules/events.ts';
import { childrenOf, requireAgent, statusOf, tokensUsed } from '../rules/hierarchy.ts';
import { DISPATCHER, type Agent, type State } from '../rules/state.ts';
import { oneLine } from '../rules/text.ts';

const EXCERPT = 400;

function notes(indent: string, entries: Record<string, string | undefined>): string[] {
  return Object.entries(entries).flatMap(([label, text]) =>
    text ? `${indent}  ${label}: ${oneLine(text, EXCERPT)}` : [],
  );
}

function agentLines(state: State, agent: Agent, indent = ''): string[] {
  const { name, role, task, report, summary, dependsOn } = agent;
  return [
    `${indent}- ${name} (${role}): ${statusOf(state, agent)}`,
    ...notes(indent, { Task: task, After: dependsOn.join(', '), Report: report, Summary: summary }),
    ...childrenOf(state, agent).flatMap((child) => agentLines(state, child, `${indent}  `)),
  ];
}

export function memoryText(state: State): string {
  const section = (title: string, lines: string[]): string => `## ${title}\n\n${lines.join('\n') || 'None.'}`;
  const projects = state.projects.flatMap(({ id, name, status, goal, result }) => [
    `- ${id}. ${oneLine(name)}: ${status}`,
    ...notes('', { Goal: goal === name ? undefined : goal, Result: result }),
  ]);
  const events = eventsInOrder(state).map(({ id, sender, receiver, payload, timestamp, recurringNs }) => {
    const repeat = recurringNs ? `, then every ${Number(recurringNs) / 1e9} s` : '';
    return `- ${id}. ${sender} to ${receiver} at ${toIsoTime(timestamp)}${repeat}: ${oneLine(payload)}`;
  });
  return `${[
    '# Crew memory',
    `The crew works in ${state.cwd} and has used ${tokensUsed(state)} of ${state.limits.tokens} tokens. This is written from state.json, so edits here do not last.`,
    section('Projects', projects),
    section('Agents', agentLines(state, requireAgent(state, DISPATCHER))),
    section('Events', events),
  ].join('\n\n')}\n`;
}
