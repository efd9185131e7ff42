// One thread of the app server: its turns, and what it does during them.
import { setTimeout as sleep } from 'node:timers/promises';
import { Refusal } from '../../findings/findings.ts';
import type { Tokens } from '../tokens.ts';
import { activityOf, noticeOf, withoutSecrets, type Activity, type ThreadItem } from './activity.ts';
import { declineRequest, describeAsyncMessage, NO_REPLY_MESSAGE } from './approvals.ts';
import type { AppServer, ServerGone, Subscriber } from './server.ts';
import { requireGranted, threadParams, type OpenedThread, type ThreadSettings } from './thread-start.ts';
import { TokenMeter, type TokenCounts } from './token-meter.ts';
import { classifyFailure, type TurnError, type TurnFailure } from './turn-failure.ts';

/** Codex refuses a longer input. */
export const MAX_INPUT_CHARACTERS = 1024 * 1024;
const CLOSING_TRIES = 100;
/** The last is how 0.148.0 says it of a record that was deleted. */
const NO_RECORD = /no rollout found|is empty|rollout path .*: file does not exist/;

export interface ThreadListener {
  onActivity(activity: Activity): void;
  /** The thread's running count, which Codex keeps across a resume and sets to zero at a context overflow. */
  onTokens?(count: number): void;
  onToolCall?(tool: string, args: unknown): Promise<{ success: boolean; text: string }>;
}

export interface TurnResult {
  status: 'completed' | 'interrupted' | 'failed';
  /** The agent's answer, with all its parts; or its last words, where the model marks none as an answer. */
  message: string;
  /** Whether the input reached the thread's history. */
  recorded: boolean;
  error?: string;
  failure?: TurnFailure;
}

interface Params {
  item: ThreadItem;
  tokenUsage: { total: TokenCounts };
  turn: { id: string; status: TurnResult['status']; error: TurnError | null };
  tool: string;
  arguments: unknown;
}

interface ActiveTurn extends Pick<TurnResult, 'recorded'> {
  messages: ThreadItem[];
  id?: string;
  interrupted?: boolean;
  finish(result: TurnResult): void;
  fail(cause: unknown): void;
}

/** A provider's error often comes as its whole JSON body. */
function plainError(message: string): string {
  try {
    return String(JSON.parse(message).error.message ?? message);
  } catch {
    return message;
  }
}

/** A report may come in parts, and the last of them may be no more than a closing line. */
function answerIn(messages: readonly ThreadItem[]): string {
  const spoken = messages.filter(({ delivery }) => delivery !== 'async');
  // With no phase, only its place tells an answer from commentary.
  const parts = spoken.filter(({ phase }, index) => (phase ? phase !== 'commentary' : index === spoken.length - 1));
  return [...new Set(parts.map(({ text }) => text))].join('\n\n') || (messages.at(-1)?.text ?? '');
}

export class Thread implements Subscriber {
  readonly id: string;
  readonly model: string;
  readonly #server: AppServer;
  readonly #listener: ThreadListener;
  readonly #meter = new TokenMeter();
  #turn: ActiveTurn | undefined;
  #ranCommands = false;

  private constructor(server: AppServer, opened: OpenedThread, listener: ThreadListener) {
    this.id = opened.thread.id;
    this.model = opened.model;
    this.#server = server;
    this.#listener = listener;
    server.subscribers.set(this.id, this);
  }

  static async #checked(
    server: AppServer,
    opened: OpenedThread,
    settings: ThreadSettings,
    listener: ThreadListener,
  ): Promise<Thread> {
    const thread = new Thread(server, opened, listener);
    try {
      await requireGranted(server, opened, settings);
    } catch (thrown) {
      await thread.release();
      throw thrown;
    }
    return thread;
  }

  static async start(server: AppServer, settings: ThreadSettings, listener: ThreadListener): Promise<Thread> {
    const dynamicTools = settings.tools?.map((tool) => ({ type: 'function', ...tool }));
    const opened = await server.request<OpenedThread>('thread/start', { ...threadParams(settings), dynamicTools });
    return Thread.#checked(server, opened, settings, listener);
  }

  /** Undefined where Codex has no record of the thread: it writes none before the first turn. */
  static async resume(
    server: AppServer,
    threadId: string,
    settings: ThreadSettings,
    listener: ThreadListener,
  ): Promise<Thread | undefined> {
    for (let tries = 1; ; tries += 1) {
      try {
        const params = { ...threadParams(settings), threadId, excludeTurns: true };
        return await Thread.#checked(
          server,
          await server.request<OpenedThread>('thread/resume', params),
          settings,
          listener,
        );
      } catch (thrown) {
        const message = thrown instanceof Refusal ? thrown.message : '';
        if (NO_RECORD.test(message)) return undefined;
        if (!/is closing|active writer/.test(message) || tries === CLOSING_TRIES) throw thrown;
        await sleep(100);
      }
    }
  }

  /** What the thread was charged. A resumed one includes its earlier turns, back to their last overflow. */
  get usage(): Tokens {
    return this.#meter.usage;
  }

  async runTurn(text: string): Promise<TurnResult> {
    try {
      const result = await new Promise<TurnResult>((finish, fail) => {
        this.#turn = { messages: [], recorded: false, finish, fail };
        this.#server.request('turn/start', { threadId: this.id, input: [{ type: 'text', text }] }).catch(fail);
      });
      // An interrupt ends the turn, but not the commands that it started.
      if (result.status === 'interrupted') await this.#endCommands();
      return result;
    } finally {
      this.#turn = undefined;
    }
  }

  /** Does nothing between turns. */
  interrupt(): void {
    if (!this.#turn || this.#turn.interrupted) return;
    this.#turn.interrupted = true;
    this.#sendInterrupt();
  }

  /** Ends its commands and lets Codex unload it. It can be resumed. */
  async release(): Promise<void> {
    await this.#endCommands();
    this.#server.subscribers.delete(this.id);
    await this.#tell('thread/unsubscribe');
  }

  notify(method: string, params: unknown): void {
    const { item, tokenUsage, turn } = params as Params;
    if (method === 'item/started' || method === 'item/completed') return this.#onItem(method, item);
    if (method === 'thread/tokenUsage/updated') {
      const count = this.#meter.update(tokenUsage.total);
      return this.#listener.onTokens?.(count);
    }
    if (method === 'turn/started' && this.#turn) {
      this.#turn.id = turn.id;
      return this.#sendInterrupt();
    }
    if (method === 'turn/completed' && this.#turn) {
      const { messages, recorded, finish } = this.#turn;
      const failure = turn.error ? classifyFailure(turn.error, Date.now()) : undefined;
      const error = turn.error ? withoutSecrets(plainError(turn.error.message)) : undefined;
      return finish({ status: turn.status, message: answerIn(messages), recorded, error, failure });
    }
    const notice = noticeOf(method, params);
    if (notice) this.#listener.onActivity(notice);
  }

  async answer(method: string, params: unknown): Promise<object | undefined> {
    if (method === 'item/tool/call' && this.#listener.onToolCall) {
      const { tool, arguments: args } = params as Params;
      const { success, text } = await this.#listener.onToolCall(tool, args);
      return { success, contentItems: [{ type: 'inputText', text }] };
    }
    const declined = declineRequest(method, params);
    this.#listener.onActivity({ kind: 'declined', text: `Declined ${declined?.what ?? `a request for ${method}`}` });
    return declined?.result;
  }

  serverGone(cause: ServerGone): void {
    this.#turn?.fail(cause);
  }

  #onItem(method: string, item: ThreadItem): void {
    this.#ranCommands ||= item.type === 'commandExecution';
    if (this.#turn && method === 'item/completed') {
      if (item.type === 'userMessage') this.#turn.recorded = true;
      if (item.type === 'agentMessage' && item.text?.trim()) this.#turn.messages.push(item);
    }
    const activity = activityOf(method, item);
    if (activity) this.#listener.onActivity(activity);
    if (method === 'item/completed' && item.delivery === 'async') {
      this.#listener.onActivity({ kind: 'declined', text: `Declined ${describeAsyncMessage(item)}` });
      void this.#tell('thread/inject_items', { items: [NO_REPLY_MESSAGE] });
    }
  }

  /** Codex takes an interrupt only once it has announced the turn. */
  #sendInterrupt(): void {
    if (this.#turn?.interrupted && this.#turn.id) void this.#tell('turn/interrupt', { turnId: this.#turn.id });
  }

  async #endCommands(): Promise<void> {
    if (this.#ranCommands) await this.#tell('thread/backgroundTerminals/clean');
  }

  /** For requests that fail only when their turn, command or thread has ended already. */
  async #tell(method: string, params: object = {}): Promise<void> {
    await this.#server.request(method, { threadId: this.id, ...params }).catch(() => {});
  }
}
