// One role, one turn, on a server of its own.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Activity } from '../codex/app-server/activity.ts';
import { requireLogin } from '../codex/app-server/login.ts';
import { AppServer, requireAppServer } from '../codex/app-server/server.ts';
import type { ThreadSettings } from '../codex/app-server/thread-start.ts';
import { MAX_INPUT_CHARACTERS, Thread, type TurnResult } from '../codex/app-server/thread.ts';
import type { LoadedConfig } from '../codex/loader/load-config.ts';
import { recordThreadLink } from '../codex/logs/thread-links.ts';
import { textAt } from '../files/toml/parse.ts';
import { error, Refusal, refuse, warning, type Finding } from '../findings/findings.ts';
import { accessOf, describeAccess, namedSandbox, type SandboxMode } from './access.ts';
import { resolveRole, type RunnableRole } from './runnable-role.ts';
import { threadSettings } from './thread-settings.ts';

const INTERRUPT_WAIT_MS = 3_000;

export interface RunRequest {
  role: string;
  task: string;
  /** The user's own choice, which wins over the role's. */
  sandboxMode?: SandboxMode;
  /** What a handoff says of writing. */
  handoffWrites?: boolean;
  timeoutMs: number;
  signal: AbortSignal;
  onProgress(line: string): void;
}

export interface RunResult {
  status: TurnResult['status'] | 'timed-out';
  message: string;
  threadId: string | null;
  findings: Finding[];
}

function chooseSandbox(
  role: RunnableRole,
  { sandboxMode, handoffWrites }: RunRequest,
  findings: Finding[],
): SandboxMode {
  if (handoffWrites === false) {
    const detail = { hint: 'Set `write_policy: write-capable` in the handoff to let it write.' };
    if (sandboxMode && sandboxMode !== 'read-only') {
      findings.push(
        warning('runs-read-only', 'The handoff allows no writes, so --sandbox-mode has no effect.', detail),
      );
    }
    return 'read-only';
  }
  if (sandboxMode) return sandboxMode;
  const named = namedSandbox(role);
  if (named === 'danger-full-access') {
    refuse('full-access-refused', `The role ${role.name} asks for full access, with no sandbox.`, {
      hint: 'Allow it with --sandbox-mode danger-full-access, or choose a narrower mode with that flag.',
    });
  }
  const detail = { role: role.name, hint: 'To let it write, pass --sandbox-mode workspace-write.' };
  if (handoffWrites && named !== 'workspace-write') {
    findings.push(warning('runs-read-only', 'The handoff allows writes, but the role does not.', detail));
  }
  const profile = textAt(role.settings, 'default_permissions');
  if (profile && !named) {
    const message = `Of the permission profile ${profile}, only the paths that it denies apply.`;
    findings.push(warning('runs-read-only', message, detail));
  }
  return named ?? 'read-only';
}

function turnFindings({ status, error: cause, failure }: TurnResult): Finding[] {
  if (status === 'completed') return [];
  if (failure?.kind === 'unauthorized')
    return [error('not-logged-in', `The login was refused: ${cause}`, { hint: 'Run `codex login`.' })];
  const hint = "The words are Codex's, or its model provider's. Mend the cause and run it again.";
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
    const hint =
      'Nobody can approve here. Widen the sandbox, or set an MCP server\'s default_tools_approval_mode = "approve".';
    findings.push(warning('approval-declined', text, { hint }));
  };
}

async function runTurn(
  loaded: LoadedConfig,
  settings: ThreadSettings,
  request: RunRequest,
  access: string,
): Promise<RunResult> {
  const result: RunResult = { status: 'failed', message: '', threadId: null, findings: [] };
  const onActivity = progressReporter(request.onProgress, result.findings);
  const server = new AppServer(requireAppServer(loaded.codex), loaded.place, { onNotice: onActivity });
  const timeUp = sleep(request.timeoutMs, 'timed-out' as const, { ref: false });
  const stopped = Promise.race([timeUp, once(request.signal, 'abort').then(() => 'interrupted' as const)]);
  let thread: Thread | undefined;
  let isStopped = false;
  const work = (async (): Promise<TurnResult | undefined> => {
    await requireLogin(server, loaded);
    thread = await Thread.start(server, settings, { onActivity });
    if (isStopped) return undefined;
    result.threadId = thread.id;
    recordThreadLink(loaded.place.codexHome, { thread: thread.id, role: request.role, route: 'run' });
    request.onProgress(`Running ${request.role} on ${thread.model}: ${access}.`);
    return thread.runTurn(request.task);
  })();
  try {
    const outcome = await Promise.race([work, stopped]);
    if (typeof outcome === 'object') {
      return {
        ...result,
        status: outcome.status,
        message: outcome.message,
        findings: [...result.findings, ...turnFindings(outcome)],
      };
    }
    isStopped = true;
    thread?.interrupt();
    await Promise.race([work.catch(() => {}), sleep(INTERRUPT_WAIT_MS, undefined, { ref: false })]);
    result.status = outcome ?? 'interrupted';
    result.findings.push(
      outcome === 'timed-out'
        ? error('timed-out', `The time limit of ${request.timeoutMs / 1000} s is up.`, {
            hint: 'Raise it with --timeout.',
          })
        : error('interrupted', 'The run was interrupted.', { hint: 'Edits that it had made are still there.' }),
    );
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    result.findings.push(...thrown.findings);
  } finally {
    await server.close();
  }
  return result;
}

export async function runRole(loaded: LoadedConfig, request: RunRequest): Promise<RunResult> {
  requireAppServer(loaded.codex);
  if (request.task.length > MAX_INPUT_CHARACTERS) {
    refuse('limit-exceeded', `The task is over Codex's limit of ${MAX_INPUT_CHARACTERS} characters.`, {
      hint: 'Put the material in a file, and name the file in the task.',
    });
  }
  const role = resolveRole(loaded, request.role);
  const findings = [...role.findings];
  const mode = chooseSandbox(role, request, findings);
  const fullAccess = mode === 'danger-full-access';
  const access = accessOf(role, loaded, mode === 'read-only' ? [] : ['.']);
  const settings = threadSettings(role, loaded, access, fullAccess);
  const result = await runTurn(loaded, settings, request, fullAccess ? 'full access' : describeAccess(access));
  return { ...result, findings: [...findings, ...result.findings] };
}
