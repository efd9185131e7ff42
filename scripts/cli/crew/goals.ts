// A goal's way from `ask`, through approval, to its result.
import type { Client } from '../../crew/api/client.ts';
import type { CrewView, ProjectView } from '../../crew/api/views.ts';
import { requireProject } from '../../crew/rules/projects.ts';
import { error, refuse, warning, type Finding } from '../../findings/findings.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import type { Call, Outcome } from '../command.ts';
import { UsageError } from '../input/arguments.ts';
import { textOperand } from '../input/values.ts';
import { shortPath } from '../output/report.ts';
import { isInteractive, printProgress } from '../output/terminal.ts';
import { connect, crewAction, segment } from './action.ts';
import { noteOf, planLines, statusText, tokenLimitFindings, usageLimitText } from './format.ts';

const OPTIONAL_ID = { usage: '[ID]', min: 0, max: 1 };

async function proposedId(client: Client, { args }: Call): Promise<string> {
  if (args.positionals[0] !== undefined) return segment(args.positionals[0]);
  const ids = (await client.status()).projects.filter(({ status }) => status === 'proposed').map(({ id }) => id);
  if (ids.length > 1) throw new UsageError(`Several plans wait: ${ids.join(', ')}.`, 'Give the ID of one.');
  return String(
    ids[0] ??
      refuse('no-plan', 'No plan waits for approval.', {
        hint: `Give a goal with ${inlineCommand('crew ask', '<the goal>')}.`,
      }),
  );
}

/** False where the user leaves the plan undecided. */
async function decideAtPrompt(client: Client, { id }: ProjectView): Promise<boolean> {
  const { default: prompts } = await import('prompts');
  const stdout = process.stderr;
  const choices = ['Decide later', 'Approve', 'Ask for changes', 'Reject'].map((title) => ({ title, value: title }));
  const { choice, feedback } = await prompts([
    { type: 'select', name: 'choice', message: 'Spawn these agents?', choices, stdout },
    {
      type: (last) => (last === 'Ask for changes' ? 'text' : null),
      name: 'feedback',
      message: 'What should change?',
      stdout,
    },
  ]);
  if (choice !== 'Approve' && choice !== 'Reject' && !feedback?.trim()) return false;
  if (choice === 'Approve') await client.call('POST', `/projects/${id}/approve`);
  else await client.call('POST', `/projects/${id}/reject`, { feedback });
  return true;
}

function finalOutcome(view: CrewView, project: ProjectView): Outcome {
  const { id, status, result } = project;
  if (status === 'failed') {
    const hint = `Fix the cause and ask again. What the agents did is in ${inlineCommand('crew tree')}.`;
    return { findings: [error('turn-failed', `The dispatcher's turn failed: ${result}`, { hint })] };
  }
  if (status === 'unplanned') {
    return {
      lines: [result],
      findings: [
        error('no-plan', 'The dispatcher proposed no plan.', {
          hint: `Answer it with ${inlineCommand('crew ask', '<your answer>')}.`,
        }),
      ],
    };
  }
  if (status !== 'done') return { lines: [`Project ${id} is ${status}. Nothing was spawned.`] };
  const findings = view.agents
    .filter((agent) => agent.project === id && agent.status === 'failed')
    .map(({ name, summary }) =>
      warning('agent-failed', `${name} failed: ${summary}`, { hint: `See ${inlineCommand('crew show', name)}.` }),
    );
  return { lines: [result], findings };
}

function standstill(view: CrewView): Finding[] {
  const outOfTokens = tokenLimitFindings(view, error);
  if (outOfTokens.length > 0) return outOfTokens;
  if (view.events > 0 || view.agents.some(({ status }) => status === 'running' || status === 'queued')) return [];
  const idle = view.agents.slice(1).filter(({ status }) => status === 'idle');
  const name = (idle[0] ?? view.agents[0])?.name ?? '';
  const hint = `Read why with ${inlineCommand('crew show', name)}. Then use ${inlineCommand('crew send', name, '<your message>')} or ${inlineCommand('crew kill', name)}.`;
  return [
    error('crew-stalled', `Nothing runs, and nothing is due. Idle: ${idle.map(({ name }) => name).join(', ')}.`, {
      hint,
    }),
  ];
}

/** Follows a project until it ends or needs the user. */
async function follow(client: Client, id: string | number, { args }: Call): Promise<Outcome> {
  const seen = new Map<string, string>();
  let shownPlan = '';
  let shownPause: string | undefined;
  const step = async (view: CrewView, project: ProjectView): Promise<Outcome | undefined> => {
    const plan = planLines(project).join('\n');
    const canAsk = isInteractive() && !args.has('json');
    const decide = `Approve it with ${inlineCommand('crew approve', id)}, or use ${inlineCommand('crew reject', id)}, which may be followed by your feedback.`;
    if (project.status === 'proposed' && !canAsk) return { lines: [plan, '', decide] };
    if (project.plan.length > 0 && (plan !== shownPlan || project.status === 'proposed')) printProgress(`${plan}\n`);
    shownPlan = plan;
    if (project.status === 'proposed') return (await decideAtPrompt(client, project)) ? undefined : { lines: [decide] };
    const { usage_limit: pause } = view;
    if (pause && pause.until !== shownPause) printProgress(usageLimitText(pause));
    shownPause = pause?.until;
    for (const agent of view.agents) {
      const isRetrying = agent.retry && !pause;
      if (agent.project !== project.id && !(agent.parent === null && isRetrying)) continue;
      const text = isRetrying ? noteOf(agent) : statusText(agent);
      if (seen.get(agent.name) !== text) printProgress(`${agent.name}: ${text}`);
      seen.set(agent.name, text);
    }
    if (project.status !== 'planning' && project.status !== 'running') return finalOutcome(view, project);
    const findings = standstill(view);
    return findings.length > 0 ? { findings } : undefined;
  };
  for (const views = client.follow(); ;) {
    const { value: view } = await views.next();
    const project = requireProject(view, String(id).trim());
    const outcome = await step(view, project);
    if (outcome) return { ...outcome, fields: { project }, findingsToStderr: true };
  }
}

export const ask = crewAction('ask', 'Give the dispatcher a goal, approve its plan, and get the result', {
  operands: { usage: '[GOAL]', min: 0, max: 1 },
  flags: {
    yes: { help: 'Approve every plan for this goal unseen' },
    'no-wait': { help: 'Return at once; the wait action picks it up' },
  },
  details:
    'With no GOAL, it is read from standard input. Without a terminal or --yes, this ends when the plan\nis ready, and the approve action spawns it. Ctrl-C leaves the crew at work.',
  example: 'crew ask "Add tests for the parser, then review them"',
  async run(call) {
    const goal = textOperand(call.args.positionals[0], 'GOAL');
    const client = await connect();
    const project = await client.call<ProjectView>('POST', '/goals', { goal, approve: call.args.has('yes') });
    const taken = `The dispatcher has project ${project.id}, in ${shortPath((await client.status()).path)}.`;
    if (call.args.has('no-wait'))
      return { fields: { project }, lines: [`${taken} Follow it with ${inlineCommand('crew wait', project.id)}.`] };
    printProgress(`${taken} Ctrl-C leaves it at work.`);
    return follow(client, project.id, call);
  },
});

export const wait = crewAction('wait', 'Follow a goal to its plan or its result', {
  operands: OPTIONAL_ID,
  details: 'With no ID, the newest goal.',
  example: 'crew wait 1',
  async run(call) {
    const client = await connect();
    const id = call.args.positionals[0] ?? (await client.status()).projects.findLast(({ goal }) => goal)?.id;
    return follow(
      client,
      id ??
        refuse('unknown-project', 'There is no goal yet.', {
          hint: `Give one with ${inlineCommand('crew ask', '<the goal>')}.`,
        }),
      call,
    );
  },
});

export const approve = crewAction('approve', 'Approve a plan, which spawns its agents', {
  operands: OPTIONAL_ID,
  details: 'The ID may be left out when one plan waits. The wait action shows the plan.',
  example: 'crew approve 1',
  async run(call) {
    const client = await connect();
    const project = await client.call<ProjectView>('POST', `/projects/${await proposedId(client, call)}/approve`);
    const spawned = project.plan.map(({ name, access }) => `Spawned ${name}: ${access}`);
    return {
      fields: { project },
      lines: [...spawned, `Get the result with ${inlineCommand('crew wait', project.id)}.`],
    };
  },
});

export const reject = crewAction('reject', 'Reject a plan; with feedback, the dispatcher proposes another', {
  operands: { usage: '[ID [FEEDBACK]]', min: 0, max: 2 },
  example: 'crew reject 1 "Leave the docs alone"',
  async run(call) {
    const client = await connect();
    const feedback = call.args.positionals[1]?.trim() || undefined;
    const project = await client.call<ProjectView>('POST', `/projects/${await proposedId(client, call)}/reject`, {
      feedback,
    });
    const next =
      project.status === 'rejected' ? '' : ` See what follows with ${inlineCommand('crew wait', project.id)}.`;
    return { fields: { project }, lines: [`Rejected.${next}`] };
  },
});
