// The crew as the API shows it. These shapes are public.
import { describeAccess } from '../../runner/access.ts';
import { childrenOf, isOutOfTokens, statusOf, tokensUsed, type Status } from '../rules/hierarchy.ts';
import { failedAgents } from '../rules/projects.ts';
import { isPending, usagePause, type PendingRetry } from '../rules/retries.ts';
import type { Agent, Assignment, CrewEvent, Limits, Project, State } from '../rules/state.ts';
import { oneLine } from '../rules/text.ts';

const STUCK_AFTER_SECONDS = 300;

export interface AssignmentView {
  name: string;
  role: string;
  task: string;
  depends_on: string[];
  writes: string[];
  access: string;
}

export interface WaitView {
  /** ISO 8601. */
  until: string;
  /** In Codex's words. */
  cause: string;
}

export interface AgentView extends AssignmentView {
  parent: string | null;
  project: number | null;
  status: Status;
  health: 'working' | 'stuck' | 'idle';
  idle_seconds: number;
  tokens: number;
  report: string;
  summary: string;
  last_output: string;
  /** Its last turn failed, and will be tried again. */
  retry: WaitView | null;
}

export interface AgentDetail extends AgentView {
  children: string[];
  unread: number;
  thread_id: string | null;
  output: string;
}

export interface ProjectView extends Pick<Project, 'id' | 'name' | 'status' | 'result'> {
  goal: string | null;
  plan: AssignmentView[];
  failed_agents: string[];
}

export interface EventView<Nanoseconds = bigint> extends Pick<CrewEvent, 'id' | 'sender' | 'receiver' | 'payload'> {
  timestamp: Nanoseconds;
  recurring_ns: Nanoseconds | null;
}

export interface CrewView {
  path: string;
  limits: Limits;
  tokens: number;
  /** The tokens are used up, or a usage limit is reached. */
  paused: boolean;
  usage_limit: WaitView | null;
  agents: AgentView[];
  projects: ProjectView[];
  /** How many are scheduled. */
  events: number;
}

function assignmentView({ name, role, task, dependsOn, access }: Assignment): AssignmentView {
  return { name, role, task, depends_on: dependsOn, writes: access.writable, access: describeAccess(access) };
}

function waitView({ at, cause }: PendingRetry): WaitView {
  return { until: new Date(at).toISOString(), cause };
}

/** For lists: long texts are cut to a line. */
export function agentView(state: State, agent: Agent): AgentView {
  const status = statusOf(state, agent);
  const idleSeconds = Math.max(0, Math.floor((Date.now() - agent.activeAt) / 1000));
  return {
    ...assignmentView(agent),
    task: oneLine(agent.task),
    parent: agent.parent,
    project: agent.project ?? null,
    status,
    health: status !== 'running' ? 'idle' : idleSeconds < STUCK_AFTER_SECONDS ? 'working' : 'stuck',
    idle_seconds: idleSeconds,
    tokens: agent.tokens,
    report: oneLine(agent.report),
    summary: oneLine(agent.summary),
    last_output: agent.lastOutput,
    retry: isPending(agent.retry) ? waitView(agent.retry) : null,
  };
}

export function agentDetail(state: State, agent: Agent, output: string): AgentDetail {
  const { task, report, summary, inbox, threadId } = agent;
  const children = childrenOf(state, agent).map(({ name }) => name);
  return {
    ...agentView(state, agent),
    task,
    report,
    summary,
    children,
    unread: inbox.length,
    thread_id: threadId ?? null,
    output,
  };
}

export function projectView(state: State, project: Project): ProjectView {
  const { id, name, status, goal, plan } = project;
  const failed = failedAgents(state, project);
  // The dispatcher is asked to mention failures, but it may not.
  const isIncomplete = failed.length > 0 && (status === 'done' || status === 'failed');
  const result = isIncomplete ? `${project.result}\n\nFailed agents: ${failed.join(', ')}.`.trim() : project.result;
  return { id, name, status, goal: goal ?? null, plan: plan.map(assignmentView), result, failed_agents: failed };
}

export function eventView({ id, sender, receiver, payload, timestamp, recurringNs }: CrewEvent): EventView {
  return {
    id,
    sender,
    receiver,
    payload,
    timestamp: BigInt(timestamp),
    recurring_ns: recurringNs ? BigInt(recurringNs) : null,
  };
}

export function crewView(state: State): CrewView {
  const pause = usagePause(state);
  return {
    path: state.cwd,
    limits: state.limits,
    tokens: tokensUsed(state),
    paused: isOutOfTokens(state) || pause !== undefined,
    usage_limit: pause ? waitView(pause) : null,
    agents: state.agents.map((agent) => agentView(state, agent)),
    projects: state.projects.map((project) => projectView(state, project)),
    events: state.events.length,
  };
}
