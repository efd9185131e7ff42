// The actions on the supervisor as a whole, except `start`.
import { setTimeout as sleep } from 'node:timers/promises';
import { findCodexHome } from '../../codex/paths.ts';
import { Client } from '../../crew/api/client.ts';
import { crewView, type CrewView } from '../../crew/api/views.ts';
import { releaseDueRetries } from '../../crew/rules/retries.ts';
import { DEFAULT_LIMITS, type Limits } from '../../crew/rules/state.ts';
import { requeueTurn } from '../../crew/rules/turns.ts';
import { crewFile } from '../../crew/supervisor/folder.ts';
import { ensureToken, isAlive } from '../../crew/supervisor/instance.ts';
import { readState } from '../../crew/supervisor/state-file.ts';
import { refuse } from '../../findings/findings.ts';
import { commandLine } from '../../shell/command-line.ts';
import type { Outcome } from '../command.ts';
import type { Arguments, Flags } from '../input/arguments.ts';
import { count } from '../input/values.ts';
import { formatTokens } from '../output/numbers.ts';
import { shortPath } from '../output/report.ts';
import { connect, crewAction } from './action.ts';
import { noteOf, pauseFindings, projectStatusText, tally } from './format.ts';

const STOP_WAIT_MS = 30_000;

export const LIMIT_FLAGS: Flags = {
  'max-active': { value: 'N', help: `Agents at once; the rest queue (default: ${DEFAULT_LIMITS.active})` },
  'max-agents': { value: 'N', help: `Agents in all, ended ones too (default: ${DEFAULT_LIMITS.agents})` },
  'max-depth': { value: 'N', help: `Levels below the dispatcher (default: ${DEFAULT_LIMITS.depth})` },
  'max-tokens': { value: 'N', help: `Tokens in all; then the crew pauses (default: ${DEFAULT_LIMITS.tokens / 1e6}M)` },
};

export function limitsIn(args: Arguments): Partial<Limits> {
  const given = Object.keys(DEFAULT_LIMITS).filter((name) => args.has(`max-${name}`));
  return Object.fromEntries(given.map((name) => [name, count(args, `max-${name}`)]));
}

function limitsLine({ active, agents, depth, tokens }: Limits): string {
  return `Limits: ${active} at once, ${agents} in all, depth ${depth}, ${formatTokens(tokens)} tokens`;
}

function crewLines(view: CrewView): string[] {
  const proposed = view.projects.filter((project) => project.status === 'proposed');
  const incomplete = view.projects.filter(({ failed_agents: failed = [] }) => failed.length > 0);
  const retrying = view.usage_limit ? [] : view.agents.filter(({ retry }) => retry);
  return [
    `Folder: ${shortPath(view.path)}`,
    limitsLine(view.limits),
    tally(view),
    ...retrying.map((agent) => `${agent.name}: ${noteOf(agent)}`),
    ...incomplete.map((each) => `Project ${each.id} is ${projectStatusText(each)}: ${each.failed_agents.join(', ')}`),
    ...proposed.map(({ id }) => `A plan waits for you: ${commandLine('crew wait', id)}`),
  ];
}

export async function statusOutcome(client: Client): Promise<Outcome> {
  const { revision: _revision, ...view } = await client.status();
  const { port, auth } = client.instance;
  return {
    findings: pauseFindings(view),
    fields: { running: true, url: client.url, port, auth, ...view },
    lines: [`The crew is running at ${client.url} (pid ${view.pid}${auth ? '' : ', no token'}).`, ...crewLines(view)],
  };
}

/** The crew as its last supervisor left it, with no turn running. */
export function savedView(codexHome: string): CrewView | undefined {
  const state = readState(crewFile(codexHome, 'state'));
  if (!state) return undefined;
  state.agents.forEach(requeueTurn);
  releaseDueRetries(state, Date.now());
  return crewView(state);
}

export const status = crewAction('status', 'Say whether the supervisor runs, and how the crew stands', {
  example: 'crew status --json',
  async run() {
    const codexHome = findCodexHome();
    const client = await Client.find(codexHome);
    if (client) return statusOutcome(client);
    const view = savedView(codexHome);
    return {
      findings: view && pauseFindings(view),
      fields: { running: false, ...view },
      lines: ['The crew is not running.', ...(view ? crewLines(view) : [])],
    };
  },
});

export const stop = crewAction('stop', 'Stop the supervisor and its Codex; `start` resumes the work', {
  example: 'crew stop',
  async run() {
    const client = await Client.find(findCodexHome());
    if (!client) return { fields: { stopped: false }, lines: ['The crew is not running.'] };
    const { pid } = client.instance;
    await client.call('POST', '/stop');
    for (const deadline = Date.now() + STOP_WAIT_MS; isAlive(pid); await sleep(25)) {
      if (Date.now() < deadline) continue;
      refuse('crew-unresponsive', `The supervisor (pid ${pid}) has not stopped.`, {
        hint: 'End that process. Its state is safe.',
      });
    }
    return { fields: { stopped: true }, lines: ['The crew has stopped.'] };
  },
});

export const limits = crewAction('limits', 'Show or change the limits of the running crew', {
  flags: LIMIT_FLAGS,
  example: 'crew limits --max-tokens 40M',
  async run({ args }) {
    const wanted = limitsIn(args);
    const now = await (await connect()).call<Limits>('POST', '/limits', wanted);
    return { fields: { limits: now }, lines: [limitsLine(now)] };
  },
});

export const resume = crewAction('resume', 'Try again now, without waiting for a usage limit or a retry', {
  details: 'For when you have bought credits or the provider is back. If the limit still holds, the crew pauses again.',
  example: 'crew resume',
  async run() {
    const fields = await (await connect()).call<{ resumed: string[] }>('POST', '/resume');
    const { resumed } = fields;
    return { fields, lines: [resumed.length > 0 ? `Resumed ${resumed.join(', ')}.` : 'No agent waits for a retry.'] };
  },
});

export const token = crewAction('token', "Print the API's bearer token", {
  example: 'crew token',
  async run() {
    const secret = await ensureToken(findCodexHome());
    return { fields: { token: secret }, lines: [secret] };
  },
});
