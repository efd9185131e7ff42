// One `codex app-server` process, and JSON-RPC over its standard input and output.
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { error, Refusal, refuse } from '../../findings/findings.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { requireBinary, type Codex } from '../binary/installation.ts';
import { hasStartedBefore } from '../binary/load-check.ts';
import type { Binary } from '../binary/locate.ts';
import { overrideArgs } from '../binary/process.ts';
import { startUpError } from '../binary/start-up-error.ts';
import { BEHAVIOURS, versionHas } from '../binary/versions.ts';
import type { Place } from '../paths.ts';
import { noticeOf, withoutSecrets, type Activity } from './activity.ts';
import { declineRequest } from './approvals.ts';

const ANSWER_TIMEOUT_MS = 120_000;
const EXIT_TIMEOUT_MS = 5_000;
const STDERR_KEPT = 16_000;
/** Whole items say the same, in far fewer messages. */
const UNWANTED_NOTIFICATIONS = [
  'item/agentMessage/delta',
  'item/commandExecution/outputDelta',
  'item/reasoning/summaryTextDelta',
  'item/reasoning/textDelta',
  'turn/diff/updated',
  'account/rateLimits/updated',
];

export interface Subscriber {
  notify(method: string, params: unknown): void;
  /** The result for a request from the server; undefined where there is none to give. */
  answer(method: string, params: unknown): Promise<object | undefined>;
  serverGone(cause: ServerGone): void;
}

interface Message {
  id?: number | string;
  method?: string;
  params?: { threadId?: string };
  result?: unknown;
  error?: { message: string };
}

export class ServerGone extends Refusal {
  constructor(cause: string) {
    super([
      error('codex-exited', `Codex has stopped: ${cause}`, { hint: `${inlineCommand('doctor')} checks its set-up.` }),
    ]);
  }
}

/** Codex drops a line with half a surrogate pair in it, and would never answer. */
function forCodex(_key: string, value: unknown): unknown {
  if (typeof value === 'string') return value.replace(/\p{Surrogate}/gu, '\uFFFD');
  return typeof value === 'bigint' ? Number(value) : value;
}

export function refuseTooOld({ version }: Codex): never {
  return refuse('codex-too-old', `Codex ${version} cannot hold a thread to a role's limits.`, {
    hint: `Update to ${BEHAVIOURS.confinedThreads.from} or later: npm install -g @openai/codex`,
  });
}

export function requireAppServer(codex: Codex): Binary {
  const binary = requireBinary(codex);
  return versionHas('confinedThreads', codex) ? binary : refuseTooOld(codex);
}

export interface ServerOptions {
  /** Lines for `-c`. Other users of the machine can read them, so none may hold a secret. */
  settings?: string[];
  /** In place of our own. */
  env?: NodeJS.ProcessEnv;
  onNotice?(notice: Activity): void;
}

export interface ConfigWarning {
  summary: string;
  details?: string | null;
}

export class AppServer {
  readonly exited: Promise<ServerGone>;
  /** By thread id. */
  readonly subscribers = new Map<string, Subscriber>();
  readonly configWarnings: ConfigWarning[] = [];
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #pending = new Map<Message['id'], (outcome: Message | Refusal) => void>();
  readonly #onNotice: ServerOptions['onNotice'];
  readonly #initialized: Promise<void>;
  #gone: ServerGone | undefined;
  #lastId = 0;

  /** Every thread works in `place.cwd`. A folder named in `thread/start` would be marked as trusted in config.toml. */
  constructor(binary: Binary, place: Place, { settings = [], env = process.env, onNotice }: ServerOptions = {}) {
    this.#onNotice = onNotice;
    this.#child = spawn(binary.program, [...binary.leadingArgs, ...overrideArgs(settings), 'app-server'], {
      cwd: place.cwd,
      env: { ...env, ...(hasStartedBefore(place) && { CODEX_HOME: place.codexHome }) },
      // In a group of its own, Ctrl-C reaches us alone. If we are killed, the end of its input stops it.
      detached: process.platform !== 'win32',
      windowsHide: true,
    });
    this.#child.stdin.on('error', () => {});
    this.#readLines();
    this.exited = this.#watchExit();
    this.#initialized = this.#initialize();
    // Whoever makes a request hears of the failure.
    this.#initialized.catch(() => {});
  }

  get pid(): number | undefined {
    return this.#child.pid;
  }

  async request<Result>(method: string, params: object): Promise<Result> {
    await this.#initialized;
    return this.#call(method, params);
  }

  async #initialize(): Promise<void> {
    await this.#call('initialize', {
      clientInfo: { name: 'rolecast', version: '1' },
      capabilities: { experimentalApi: true, optOutNotificationMethods: UNWANTED_NOTIFICATIONS },
    });
    this.#send({ method: 'initialized' });
  }

  async #call<Result>(method: string, params: object): Promise<Result> {
    if (this.#gone) throw this.#gone;
    const id = ++this.#lastId;
    let timer: NodeJS.Timeout | undefined;
    const outcome = await new Promise<Message | Refusal>((settle) => {
      this.#pending.set(id, settle);
      timer = setTimeout(settle, ANSWER_TIMEOUT_MS, { error: { message: 'no answer in two minutes' } });
      this.#send({ id, method, params });
    });
    clearTimeout(timer);
    this.#pending.delete(id);
    if (outcome instanceof Refusal) throw outcome;
    if (outcome.error) {
      refuse('codex-refused', `Codex refused ${method}: ${withoutSecrets(outcome.error.message.trim())}`, {
        hint: `${inlineCommand('doctor')} checks your config and roles.`,
      });
    }
    return outcome.result as Result;
  }

  /** Codex ends its commands and MCP servers on the way out. */
  async close(): Promise<void> {
    this.#child.stdin.end();
    const timer = setTimeout(() => this.#child.kill('SIGKILL'), EXIT_TIMEOUT_MS);
    await this.exited;
    clearTimeout(timer);
  }

  #send(message: object): void {
    if (this.#child.stdin.writable) this.#child.stdin.write(`${JSON.stringify(message, forCodex)}\n`);
  }

  /** Not with node:readline, whose later releases also break a line at U+2028 inside a string. */
  #readLines(): void {
    let partial = '';
    this.#child.stdout.setEncoding('utf8').on('data', (text: string) => {
      const lines = text.split('\n');
      lines[0] = partial + lines[0];
      partial = lines.pop() ?? '';
      for (const line of lines) {
        let message: Message | null;
        try {
          message = JSON.parse(line);
        } catch {
          // A wrapper script may print lines of its own.
          continue;
        }
        if (message) void this.#receive(message);
      }
    });
  }

  async #receive(message: Message): Promise<void> {
    const { id, method, params = {} } = message;
    if (method === undefined) return this.#pending.get(id)?.(message);
    const subscriber = this.subscribers.get(params.threadId ?? '');
    if (id !== undefined) {
      const result = subscriber ? await subscriber.answer(method, params) : declineRequest(method, params)?.result;
      return this.#send(result ? { id, result } : { id, error: { code: -32601, message: `No handler for ${method}` } });
    }
    if (subscriber) return subscriber.notify(method, params);
    if (method === 'configWarning') this.configWarnings.push(params as ConfigWarning);
    const notice = noticeOf(method, params);
    if (notice) this.#onNotice?.(notice);
  }

  async #watchExit(): Promise<ServerGone> {
    let stderr = '';
    this.#child.stderr.setEncoding('utf8').on('data', (text: string) => (stderr = (stderr + text).slice(-STDERR_KEPT)));
    const cause = await new Promise<string>((ended) => {
      this.#child.on('error', (thrown) => ended(thrown.message));
      // Something that it started may keep the pipes open.
      this.#child.on('exit', () => setTimeout(() => this.#child.stdio.forEach((pipe) => pipe?.destroy()), 200).unref());
      this.#child.on('close', (code, signal) => {
        const lastWords = withoutSecrets(
          startUpError(/^Error/m.test(stderr) ? stderr : (stderr.trim().split('\n').at(-1) ?? '')),
        );
        ended(signal ? `it got ${signal}.` : `exit code ${code}. ${lastWords}`.trim());
      });
    });
    const gone = (this.#gone = new ServerGone(cause));
    for (const settle of this.#pending.values()) settle(gone);
    for (const subscriber of this.subscribers.values()) subscriber.serverGone(gone);
    return gone;
  }
}
