// The tools through which agents reach the supervisor. Codex passes the calls on, so the sandbox needs no network.
import { toJsonSchema } from '@valibot/to-json-schema';
import type * as v from 'valibot';
import type { ToolSpec } from '../../codex/app-server/thread-start.ts';
import type { LoadedConfig } from '../../codex/loader/load-config.ts';
import { refuse } from '../../findings/findings.ts';
import { describeAccess, namedSandbox } from '../../runner/access.ts';
import { resolveRole, runnableNames } from '../../runner/runnable-role.ts';
import { addAgents, deliver, killAgent, outcomeOf, requireReceiver } from '../rules/agents.ts';
import { createAssignment } from '../rules/assignments.ts';
import { addEvent, cancelEvent, requireEvent, toNanoseconds } from '../rules/events.ts';
import {
  descendantsOf,
  findAgent,
  isOpen,
  requireAgent,
  requireNoDeadlock,
  statusOf,
  tokensUsed,
} from '../rules/hierarchy.ts';
import { describePlan, proposePlan } from '../rules/projects.ts';
import * as requests from '../rules/requests.ts';
import { DISPATCHER, type Agent, type State } from '../rules/state.ts';
import { oneLine } from '../rules/text.ts';
import { projectOfTurn } from '../rules/turns.ts';
import { readOutput } from './output.ts';

const OUTPUT_SHOWN = 4000;

export interface ToolContext {
  state: State;
  caller: Agent;
  codexHome: string;
  loadedConfig(): LoadedConfig;
}

interface Tool extends ToolSpec {
  only?: 'dispatcher' | 'agents';
  call(context: ToolContext, args: unknown): string;
}

function tool<Schema extends v.GenericSchema>(
  about: Pick<Tool, 'name' | 'description' | 'only'>,
  schema: Schema,
  call: (context: ToolContext, request: v.InferOutput<Schema>) => string,
): Tool {
  return {
    ...about,
    inputSchema: toJsonSchema(schema),
    call: (context, args) => call(context, requests.parseRequest(schema, args ?? {})),
  };
}

const propose = tool(
  {
    name: 'crew_propose',
    description: 'Propose agents for the project of this turn, for the user to approve.',
    only: 'dispatcher',
  },
  requests.PlanRequest,
  ({ state, caller, loadedConfig }, { agents }) => {
    const project =
      projectOfTurn(state, caller) ??
      refuse('unknown-project', 'This turn is about no project. Only the user can give a goal.');
    proposePlan(state, loadedConfig(), project, agents);
    const fate = project.status === 'proposed' ? 'The plan waits for the user' : 'The plan is approved';
    return `${fate}: ${describePlan(project.plan)}. End your turn.`;
  },
);

const spawn = tool(
  {
    name: 'crew_spawn',
    description: 'Give a part of your task to a new child. Its summary will wake you.',
    only: 'agents',
  },
  requests.AssignmentRequest,
  ({ state, caller, loadedConfig }, request) => {
    const existing = findAgent(state, request.name);
    // A turn that was cut off is run again, and may repeat its calls.
    if (existing?.parent === caller.name && existing.task === request.task && existing.phase !== 'killed') {
      return `You have spawned ${existing.name} already. It is ${statusOf(state, existing)}. ${existing.summary}`.trim();
    }
    const assignment = createAssignment(loadedConfig(), request, caller.access);
    addAgents(state, caller, [assignment]);
    return `Spawned ${assignment.name}: ${describeAccess(assignment.access)}. To wait for it, end your turn.`;
  },
);

const wait = tool(
  {
    name: 'crew_wait',
    description: 'Ask to be woken when agents end that are not your children. Then end your turn.',
    only: 'agents',
  },
  requests.WaitRequest,
  ({ state, caller }, { names }) => {
    const targets = names.map((name) => requireAgent(state, name));
    const open = targets.filter(isOpen);
    for (const target of open) requireNoDeadlock(state, caller, target);
    caller.waitsFor = [...new Set([...caller.waitsFor, ...open.map(({ name }) => name)])];
    return targets
      .map((target) => (isOpen(target) ? `End your turn, and ${target.name} will wake you.` : outcomeOf(target)))
      .join('\n\n');
  },
);

const send = tool(
  { name: 'crew_send', description: 'Send an agent a message, now or later. It wakes one that waits or has ended.' },
  requests.MessageRequest,
  ({ state, caller }, { to, text, after_seconds: after, every_seconds: every }) => {
    const project = caller.name === DISPATCHER ? projectOfTurn(state, caller)?.id : caller.project;
    if (!after && !every) {
      deliver(state, requireReceiver(state, to), { from: caller.name, text, project });
      return `Sent to ${to}.`;
    }
    const timestamp = toNanoseconds(Date.now() + (after ?? every ?? 0) * 1000);
    const recurringNs = toNanoseconds((every ?? 0) * 1000);
    const event = addEvent(state, {
      sender: caller.name,
      receiver: to,
      payload: text,
      timestamp,
      recurringNs,
      byAgent: true,
      project,
    });
    return `Scheduled as event ${event.id}.`;
  },
);

const cancel = tool(
  { name: 'crew_cancel', description: 'Cancel an event that you scheduled.' },
  requests.CancelRequest,
  ({ state, caller }, { id }) => {
    const event = requireEvent(state, id);
    if (!event.byAgent || event.sender !== caller.name) refuse('access-refused', `Event ${id} is not yours.`);
    cancelEvent(state, event);
    return 'Cancelled.';
  },
);

const report = tool(
  { name: 'crew_report', description: 'Say in a line where you stand. It wakes nobody.' },
  requests.ReportRequest,
  ({ caller }, { status }) => {
    caller.report = status;
    return 'Noted.';
  },
);

const look = tool(
  { name: 'crew_look', description: "List the crew, or with a name, read that agent's summary and latest output." },
  requests.LookRequest,
  ({ state, codexHome }, { name }) => {
    const line = (agent: Agent): string =>
      `${agent.name} (parent ${agent.parent ?? 'none'}): ${statusOf(state, agent)}. ${oneLine(agent.report)}`.trim();
    if (!name) return state.agents.map(line).join('\n');
    const agent = requireAgent(state, name);
    return `${line(agent)}\nSummary: ${agent.summary || 'none yet'}\nLatest output:\n${readOutput(codexHome, agent).slice(-OUTPUT_SHOWN)}`;
  },
);

const kill = tool(
  { name: 'crew_kill', description: 'End an agent below you, with its descendants.' },
  requests.KillRequest,
  ({ state, caller }, { name }) => {
    const agent = requireAgent(state, name);
    if (!descendantsOf(state, caller).includes(agent)) refuse('access-refused', `${name} is not below you.`);
    // The dispatcher must still be woken for another project, or that one would never be gathered.
    const knows = caller.name !== DISPATCHER || caller.turn[0]?.project === agent.project;
    return `Killed: ${killAgent(state, agent, knows ? caller : undefined).join(', ') || 'nobody'}.`;
  },
);

const roles = tool(
  { name: 'crew_roles', description: 'List the roles that an agent can have, and the limits.' },
  requests.EmptyRequest,
  (context) => {
    const loaded = context.loadedConfig();
    const { limits, agents } = context.state;
    const lines = runnableNames(loaded).map((name) => {
      const role = resolveRole(loaded, name);
      return `${name} (${namedSandbox(role, loaded) ?? 'may be given writes'}): ${oneLine(role.description ?? 'A general agent.')}`;
    });
    const left = `${limits.agents - agents.length + 1} more agents and ${limits.tokens - tokensUsed(context.state)} more tokens`;
    return `${lines.join('\n')}\n\nLimits: ${limits.active} agents at once, depth ${limits.depth}, ${left}.`;
  },
);

const TOOLS = [propose, spawn, wait, send, cancel, report, look, kill, roles];

function toolsOf({ name }: Agent): Tool[] {
  return TOOLS.filter(({ only }) => !only || (only === 'dispatcher') === (name === DISPATCHER));
}

export function toolSpecs(agent: Agent): ToolSpec[] {
  return toolsOf(agent).map(({ name, description, inputSchema }) => ({ name, description, inputSchema }));
}

/** Whether the call only asks how other agents are doing. */
export function isPoll(name: string): boolean {
  return name === look.name || name === wait.name;
}

export function callTool(context: ToolContext, name: string, args: unknown): string {
  // A script that Codex still runs may call after its turn is over.
  if (context.caller.turn.length === 0) refuse('agent-ended', 'Your turn is over.');
  const chosen = toolsOf(context.caller).find((each) => each.name === name);
  return chosen ? chosen.call(context, args) : refuse('access-refused', `You have no tool ${name}.`);
}
