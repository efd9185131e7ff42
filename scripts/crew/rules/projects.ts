// The board of projects. One with a goal goes from a plan, through the user's approval, to a result.
import type { LoadedConfig } from '../../codex/loader/load-config.ts';
import { refuse } from '../../findings/findings.ts';
import { describeAccess } from '../../runner/access.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { addAgents, deliver, requireRoom } from './agents.ts';
import { covers, createAssignment } from './assignments.ts';
import { isOpen, requireAgent } from './hierarchy.ts';
import type { AssignmentRequest } from './requests.ts';
import { DISPATCHER, USER, type Assignment, type Project, type State } from './state.ts';
import { oneLine } from './text.ts';

const MAX_PROJECTS = 1000;

export function requireProject<T extends { id: number }>({ projects }: { projects: T[] }, id: string): T {
  return (
    projects.find((project) => String(project.id) === id) ??
    refuse('unknown-project', `There is no project ${id}.`, { hint: `${inlineCommand('crew projects')} lists them.` })
  );
}

export function addProject(state: State, name: string): Project {
  if (state.projects.length >= MAX_PROJECTS) {
    refuse('limit-exceeded', `There are ${MAX_PROJECTS} projects already.`, { hint: 'Remove some.' });
  }
  const project: Project = {
    id: ++state.lastProjectId,
    name,
    status: 'noted',
    preapproved: false,
    plan: [],
    result: '',
  };
  state.projects.push(project);
  return project;
}

export function removeProject(state: State, project: Project): void {
  state.projects = state.projects.filter((each) => each !== project);
  state.events = state.events.filter((event) => event.project !== project.id);
  const dispatcher = requireAgent(state, DISPATCHER);
  dispatcher.inbox = dispatcher.inbox.filter((message) => message.project !== project.id || message.from !== USER);
}

function tellDispatcher(state: State, { id }: Project, text: string): void {
  deliver(state, requireAgent(state, DISPATCHER), { from: USER, text, project: id });
}

export function askGoal(state: State, goal: string, preapproved: boolean): Project {
  const project = Object.assign(addProject(state, oneLine(goal, 80)), { goal, preapproved });
  project.status = 'planning';
  tellDispatcher(state, project, `A new goal. Propose a plan for it.\n\n${goal}`);
  return project;
}

/** For each agent of the plan, all that end before it begins. */
function predecessors(plan: readonly Assignment[]): Map<string, Set<string>> {
  const direct = new Map(plan.map(({ name, dependsOn }) => [name, dependsOn]));
  return new Map(
    plan.map(({ name, dependsOn }) => {
      const before = new Set(dependsOn);
      for (const each of before) for (const next of direct.get(each) ?? []) before.add(next);
      if (before.has(name))
        refuse('circular-wait', `The dependencies of ${name} lead back to it.`, { hint: 'Remove one.' });
      return [name, before];
    }),
  );
}

function requireSoleWriters(state: State, plan: readonly Assignment[]): void {
  const before = predecessors(plan);
  const atWork = state.agents.filter((agent) => agent.parent === DISPATCHER && isOpen(agent));
  for (const [index, one] of plan.entries()) {
    for (const other of [...atWork, ...plan.slice(0, index)]) {
      if (before.get(one.name)?.has(other.name) || before.get(other.name)?.has(one.name)) continue;
      const shared = one.access.writable.find((ours) =>
        other.access.writable.some((theirs) => covers(ours, theirs) || covers(theirs, ours)),
      );
      if (shared === undefined) continue;
      refuse('overlapping-writers', `${one.name} and ${other.name} could write in "${shared}" at the same time.`, {
        hint: 'Give them separate folders, or make one depend on the other.',
      });
    }
  }
}

function requireProposed({ id, status }: Project): void {
  if (status === 'proposed') return;
  refuse('no-plan', `Project ${id} has no plan that waits for approval: it is ${status}.`, {
    hint: `${inlineCommand('crew projects')} lists them.`,
  });
}

export function approvePlan(state: State, project: Project): void {
  requireProposed(project);
  requireSoleWriters(state, project.plan);
  addAgents(state, requireAgent(state, DISPATCHER), project.plan, project.id);
  project.status = 'running';
}

export function proposePlan(
  state: State,
  loaded: LoadedConfig,
  project: Project,
  requests: readonly AssignmentRequest[],
): void {
  // What the user has been shown must be what they approve.
  if (project.status === 'proposed')
    refuse('plan-pending', 'A plan waits for the user, who must approve or reject it first.');
  const plan = requests.map((request) => createAssignment(loaded, { ...request, writes: request.writes ?? [] }));
  requireRoom(state, requireAgent(state, DISPATCHER), plan);
  requireSoleWriters(state, plan);
  project.plan = plan;
  project.status = 'proposed';
  if (project.preapproved) approvePlan(state, project);
}

function hasAgents({ agents }: State, { id }: Project): boolean {
  return agents.some(({ project }) => project === id);
}

export function failedAgents({ agents }: State, { id }: Project): string[] {
  return agents.filter(({ project, phase }) => project === id && phase === 'failed').map(({ name }) => name);
}

export function rejectPlan(state: State, project: Project, feedback?: string | null): void {
  requireProposed(project);
  const begun = hasAgents(state, project);
  project.plan = [];
  project.status = begun ? 'running' : feedback ? 'planning' : 'rejected';
  if (feedback) tellDispatcher(state, project, `I reject that plan. Propose another.\n\n${feedback}`);
  else if (begun) tellDispatcher(state, project, 'I reject that plan. Finish with the agents that there are.');
}

/** After a turn of the dispatcher: once nothing of a project is left to come, its last words are the result. */
export function settleProject(state: State, project: Project, words: string, failed: boolean): void {
  if (project.status !== 'planning' && project.status !== 'running') return;
  const unread = requireAgent(state, DISPATCHER).inbox.some(
    (message) => message.project === project.id && !message.tickOf,
  );
  if (unread || state.agents.some((agent) => agent.project === project.id && isOpen(agent))) return;
  project.status = failed ? 'failed' : hasAgents(state, project) ? 'done' : 'unplanned';
  project.result = words;
  state.events = state.events.filter((event) => event.project !== project.id);
}

export function describePlan(plan: readonly Assignment[]): string {
  return plan.map(({ name, role, access }) => `${name} (${role}; ${describeAccess(access)})`).join(', ');
}
