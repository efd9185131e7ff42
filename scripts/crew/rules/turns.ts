// Who runs next, what they are told, and what the end of a turn means.
// Only a turn holds a slot. An agent waits by ending its turn, so waiting parents cannot starve their children.
import type { TurnResult } from '../../codex/app-server/thread.ts';
import { deliver, endAgent, outcomeOf } from './agents.ts';
import { awaitedBy, findAgent, isOutOfTokens, statusOf } from './hierarchy.ts';
import { settleProject } from './projects.ts';
import { MAX_TEXT } from './requests.ts';
import { isExhausted, isPending, MAX_RETRIES, nextRetry, usagePause } from './retries.ts';
import { DISPATCHER, SUPERVISOR, type Agent, type Message, type Project, type State } from './state.ts';
import { clip } from './text.ts';

const MARKER = '[TASK COMPLETE]';
/** At the start or the end of a line. Inside a sentence or in backticks, it is only being talked about. */
const COMPLETION = /^[ \t#*_]*\[TASK COMPLETE\][*_]*[:.]?|(?<=[.!)] +)[*_]*\[TASK COMPLETE\][*_.]*[ \t]*$/im;
const EVERY_COMPLETION = new RegExp(COMPLETION, 'gim');
/** Whole copies of a long message, one for each retry, would fill the context. */
const REPEATED_LENGTH = 2000;
const DEPENDENCY_ROOM = 300_000;
const MESSAGES_PER_TURN = 200;
const CUT_OFF =
  'Your last turn was cut off, so you may have seen some of what follows. Check what is done already, and go on from there.';

/** Longest in the queue first. `busy` are those whose last turn has not yet let go of its slot. */
export function agentsToStart(state: State, busy: readonly Agent[]): Agent[] {
  if (isOutOfTokens(state) || usagePause(state)) return [];
  const isWorker = ({ name }: Agent): boolean => name !== DISPATCHER;
  const queued = state.agents
    .filter((agent) => agent.inbox.length > 0 && !busy.includes(agent) && statusOf(state, agent) === 'queued')
    .filter(({ retry }) => !isPending(retry))
    .sort((left, right) => (left.inbox[0]?.id ?? 0) - (right.inbox[0]?.id ?? 0));
  const free = Math.max(0, state.limits.active - busy.filter(isWorker).length);
  return [...queued.filter((agent) => !isWorker(agent)), ...queued.filter(isWorker).slice(0, free)];
}

/** The dispatcher hears of one project in a turn, so that its plan and its result belong to that one. */
export function beginTurn(agent: Agent): void {
  const project = agent.inbox[0]?.project;
  let size = 0;
  agent.turn = agent.inbox
    .filter((message) => agent.name !== DISPATCHER || message.project === project)
    .filter((message, index) => (size += message.text.length) <= MAX_TEXT || index === 0)
    .slice(0, MESSAGES_PER_TURN);
  agent.inbox = agent.inbox.filter((message) => !agent.turn.includes(message));
  agent.activeAt = Date.now();
}

export function projectOfTurn({ projects }: State, { turn }: Agent): Project | undefined {
  return projects.find(({ id }) => id === turn[0]?.project);
}

export function turnInput(state: State, agent: Agent): string {
  const dependencies = agent.dependsOn.flatMap((name) => findAgent(state, name) ?? []);
  const worded = ({ from, text, begins }: Message): string[] => [
    `[From ${from}]\n${text}`,
    ...(begins ? dependencies.map((each) => outcomeOf(each, Math.floor(DEPENDENCY_ROOM / dependencies.length))) : []),
  ];
  const shortened = (message: Message): string => {
    const whole = worded(message).join('\n\n');
    const isCut = message.recorded && whole.length > REPEATED_LENGTH;
    return isCut ? `${clip(whole, REPEATED_LENGTH)}\n[You have the rest of this above.]` : whole;
  };
  const project = agent.name === DISPATCHER ? projectOfTurn(state, agent) : undefined;
  const awaited = awaitedBy(state, agent).filter((each) => !project || each.project === project.id);
  return [
    project && `[Project ${project.id}: ${project.name}]`,
    agent.turn.some(({ repeated }) => repeated) && CUT_OFF,
    ...agent.turn.map(shortened),
    !agent.turn.some(({ begins }) => begins) &&
      `[Still at work: ${awaited.map(({ name }) => name).join(', ') || 'nobody'}]`,
  ]
    .filter(Boolean)
    .join('\n\n');
}

/** Puts the input of an unfinished turn back at the head of the inbox. */
export function requeueTurn(agent: Agent): void {
  const unread = agent.inbox.filter(({ tickOf }) => !tickOf || !agent.turn.some((each) => each.tickOf === tickOf));
  agent.inbox = [...agent.turn.map((message) => ({ ...message, repeated: true })), ...unread];
  agent.turn = [];
}

/** A new thread has counted no tokens, and has none of the messages that the last one recorded. */
export function assignThread(agent: Agent, threadId: string): void {
  Object.assign(agent, { threadId, threadTokens: 0 });
  for (const message of [...agent.turn, ...agent.inbox]) delete message.recorded;
}

/** `count` is the thread's running count, which falls to zero at a context overflow. */
export function chargeTokens(agent: Agent, count: number): void {
  if (count > agent.threadTokens) {
    agent.tokens += count - agent.threadTokens;
    // The model answers again, so the next failure is a first one.
    if (!isPending(agent.retry)) delete agent.retry;
  }
  agent.threadTokens = count;
}

export function noteWords(agent: Agent, message: string): void {
  agent.lastWords = message.replace(EVERY_COMPLETION, '').trim() || agent.lastWords;
}

function concludeTurn(state: State, agent: Agent, words: string): void {
  const remind = (text: string): void => deliver(state, agent, { from: SUPERVISOR, text });
  if (COMPLETION.test(words)) {
    // A repeat that comes faster than a turn would otherwise keep the agent from ever ending.
    agent.inbox = agent.inbox.filter(({ tickOf }) => !tickOf);
    if (agent.inbox.length > 0)
      return remind(`You had not read all your messages. When you have dealt with them, end with ${MARKER} again.`);
    const hasOpenChild = awaitedBy(state, agent).some(({ parent }) => parent === agent.name);
    if (!hasOpenChild) endAgent(state, agent, 'done', agent.lastWords ?? '');
    return;
  }
  // What it says as it begins to wait is no report.
  if (statusOf(state, agent) === 'waiting' || awaitedBy(state, agent).length > 0) delete agent.lastWords;
  if (statusOf(state, agent) !== 'idle') return;
  agent.reminded = !agent.reminded;
  if (agent.reminded) {
    return remind(
      `Nothing is left to wake you. Go on with your task, or end with ${MARKER} and a summary. If you cannot, say what you need: your parent will be told.`,
    );
  }
  const parent = findAgent(state, agent.parent);
  const text = `${agent.name} has stopped without completing. Answer it or kill it. Its last words:\n${clip(words, 10_000)}`;
  if (parent) deliver(state, parent, { from: SUPERVISOR, text, project: agent.project });
}

export function endTurn(state: State, agent: Agent, result: TurnResult, now = Date.now()): void {
  if (agent.phase === 'killed') return;
  const { status, message, recorded, failure, error = '' } = result;
  noteWords(agent, message);
  const retry = status === 'failed' && failure ? nextRetry(agent, failure, error, now) : undefined;
  if (!retry) return finishTurn(state, agent, result);
  if (recorded) for (const each of agent.turn) each.recorded = true;
  // Unlike other agents, the dispatcher drops the input that it gives up on, so its thread must have it.
  const wouldLoseInput = agent.name === DISPATCHER && agent.turn.some((each) => !each.recorded);
  if (isExhausted(retry) && !wouldLoseInput) {
    return finishTurn(state, agent, { ...result, error: `${error} (after ${MAX_RETRIES} retries)` });
  }
  agent.retry = retry;
  requeueTurn(agent);
}

function finishTurn(state: State, agent: Agent, { status, message, recorded, error = '' }: TurnResult): void {
  delete agent.retry;
  const project = projectOfTurn(state, agent);
  // The dispatcher never ends, so input that failed would be tried for ever. Its project keeps the goal.
  const isDispatcher = agent.name === DISPATCHER;
  if (!recorded && (status === 'interrupted' || (status === 'failed' && !isDispatcher))) requeueTurn(agent);
  agent.turn = [];
  if (isDispatcher) {
    const words = status === 'failed' ? error : (agent.lastWords ?? '');
    delete agent.lastWords;
    if (project && status !== 'interrupted') settleProject(state, project, words, status === 'failed');
    // The user's own message may have broken into the turn that was to gather the results.
    if (project && status === 'interrupted' && recorded) {
      deliver(state, agent, {
        from: SUPERVISOR,
        text: 'You were interrupted. Go on with this project.',
        project: project.id,
      });
    }
  } else if (status === 'failed') endAgent(state, agent, 'failed', error);
  else if (status === 'completed') concludeTurn(state, agent, message);
}
