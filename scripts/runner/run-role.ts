// One role, one turn, on a server of its own.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Activity } from '../codex/app-server/activity.ts';
import { judgeConfig } from '../codex/app-server/judge.ts';
import { requireLogin } from '../codex/app-server/login.ts';
import type { AppServer } from '../codex/app-server/server.ts';
import type { ThreadSettings } from '../codex/app-server/thread-start.ts';
import { MAX_INPUT_CHARACTERS, Thread, type TurnResult } from '../codex/app-server/thread.ts';
import type { Codex } from '../codex/binary/installation.ts';
import type { LoadedConfig } from '../codex/loader/load-config.ts';
import { recordThreadLink, type RoleRequest, type ThreadLink } from '../codex/logs/thread-links.ts';
import type { Place } from '../codex/paths.ts';
import { noTokens, type Tokens } from '../codex/tokens.ts';
import { error, Refusal, refuse, warning, type Finding } from '../findings/findings.ts';
import { startServer } from './start-server.ts';

const INTERRUPT_WAIT_MS = 3_000;

export interface RunPlan {
  settings: ThreadSettings;
  /** In words. */
  access: string;
  asked: RoleRequest;
  findings: Finding[];
}

export interface RunRequest {
  place: Place;
  codex: Codex;
  task: string;
  link: Omit<ThreadLink, 'thread'>;
  /** Settles what the role gets, from the config that Codex reports. A refusal here stops the run before it begins. */
  plan(loaded: LoadedConfig, server: AppServer): RunPlan | Promise<RunPlan>;
  timeoutMs: number;
  /** When the time began to count, by `performance.now()`. */
  calledAt?: number;
  /** How to get more time. */
  timeoutHint: string;
  signal: AbortSignal;
  onProgress(line: string): void;
}

export interface RunResult {
  status: TurnResult['status'] | 'timed-out';
  message: string;
  threadId: string | null;
  tokens: Tokens;
  seconds: number;
  findings: Finding[];
}

function turnFindings({ status, error: cause, failure }: TurnResult): Finding[] {
  if (status === 'completed') return [];
  if (failure?.kind === 'unauthorized')
    return [error('not-logged-in', `The login was refused: ${cause}`, { hint: 'Run `codex login`.' })];
  const hint = "The words are Codex's, or its model provider's. Fix the cause and run it again.";
  return [error('turn-failed', `The turn failed: ${cause ?? status}`, { hint })];
}

/** Shows what the agent does. Its last message is the result, so a message waits until something follows it. */
function progressReporter(onProgress: (line: string) => void, findings: Finding[]): (activity: Activity) => void {
  let held: string | undefined;
  return ({ kind, text }) => {
    if (held !== undefined) onProgress(held);
    held = kind === 'message' ? text : undefined;
    if (kind !== 'message') onProgress(kind === 'warning' ? `Codex: ${text}` : text);
    if (kind !== 'declined') return;
    const hint = text.includes(' for the user')
      ? 'Nobody can answer here. Put what the role needs to know in the task.'
      : 'Nobody can approve here. Widen the sandbox, or set an MCP server\'s default_tools_approval_mode = "approve".';
    findings.push(warning('approval-declined', text, { hint }));
  };
}

/** Aborts with the status that the run then ends in. */
function stopSignalOf({ signal, timeoutMs, calledAt = performance.now() }: RunRequest): {
  stop: AbortSignal;
  release(): void;
} {
  const controller = new AbortController();
  const interrupt = (): void => controller.abort('interrupted');
  const timer = setTimeout(() => controller.abort('timed-out'), calledAt + timeoutMs - performance.now());
  if (signal.aborted) interrupt();
  signal.addEventListener('abort', interrupt);
  return {
    stop: controller.signal,
    release() {
      clearTimeout(timer);
      signal.removeEventListener('abort', interrupt);
    },
  };
}

function stopFinding(status: RunResult['status'], { timeoutMs, timeoutHint }: RunRequest): Finding {
  return status === 'timed-out'
    ? error('timed-out', `The time limit of ${timeoutMs / 1000} s is up.`, { hint: timeoutHint })
    : error('interrupted', 'The run was interrupted.', { hint: 'Any edits that it had made are still there.' });
}

export async function runRole(request: RunRequest): Promise<RunResult> {
  const { place, codex, task, link, onProgress } = request;
  if (task.length > MAX_INPUT_CHARACTERS) {
    refuse('limit-exceeded', `The task is over Codex's limit of ${MAX_INPUT_CHARACTERS} characters.`, {
      hint: 'Put the material in a file, and name the file in the task.',
    });
  }
  const began = performance.now();
  const findings: Finding[] = [];
  const onActivity = progressReporter(onProgress, findings);
  const server = startServer(codex, place, onActivity);
  const { stop, release } = stopSignalOf(request);
  let thread: Thread | undefined;
  let isPlanned = false;
  const work = async (): Promise<TurnResult | undefined> => {
    const { loaded, findings: disagreements } = await judgeConfig(server, place, codex, {
      withSkills: link.route === 'run_role',
    });
    const plan = await request.plan(loaded, server);
    findings.push(
      ...disagreements,
      ...loaded.findings.filter(({ code }) => code === 'unknown-profile'),
      ...plan.findings,
    );
    isPlanned = true;
    await requireLogin(server, loaded);
    const started = await Thread.start(server, plan.settings, { onActivity });
    if (stop.aborted) return undefined;
    thread = started;
    recordThreadLink(place.codexHome, { ...link, thread: thread.id, asked: plan.asked });
    onProgress(`Running ${link.role} on ${thread.model}: ${plan.access}.`);
    return thread.runTurn(task);
  };
  const result = (status: RunResult['status'], more: Finding[], message = ''): RunResult => ({
    status,
    message,
    threadId: thread?.id ?? null,
    tokens: thread?.usage ?? noTokens(),
    seconds: Math.round((performance.now() - began) / 100) / 10,
    findings: [...findings, ...more],
  });
  try {
    const working = work();
    const turn = await Promise.race([working, stop.aborted ? undefined : once(stop, 'abort').then(() => undefined)]);
    if (turn) return result(turn.status, turnFindings(turn), turn.message);
    const settled = working.catch(() => {});
    thread?.interrupt();
    if (thread) await Promise.race([settled, sleep(INTERRUPT_WAIT_MS, undefined, { ref: false })]);
    return result(stop.reason, [stopFinding(stop.reason, request)]);
  } catch (thrown) {
    if (!(thrown instanceof Refusal) || !isPlanned) throw thrown;
    return result('failed', thrown.findings);
  } finally {
    release();
    await server.close();
  }
}
