// One thread of the app server: its turns, and what it does during them.
import { setTimeout as sleep } from 'node:timers/promises';
import { Refusal } from '../../findings/findings.ts';
import { activityOf, noticeOf, withoutSecrets, type Activity, type ThreadItem } from './activity.ts';
import { declineRequest } from './approvals.ts';
import type { AppServer, ServerGone, Subscriber } from './server.ts';
import { requireGranted, threadParams, type OpenedThread, type ThreadSettings } from './thread-start.ts';

/** Codex refuses a longer input. */
export const MAX_INPUT_CHARACTERS = 1024 * 1024;
const CLOSING_TRIES = 100;
/** The last is how 0.148.0 says it of a record that was deleted. */
const NO_RECORD = /no rollout found|is empty|rollout path .*: file does not exist/;

export interface ThreadListener {
  onActivity(activity: Activity): void;
  /** The thread's total so far. */
  onTokens?(total: number): void;
  onToolCall?(tool: string, args: unknown): Promise<{ success: boolean; text: string }>;
}

export interface TurnResult {
  status: 'completed' | 'interrupted' | 'failed';
  /** The agent's last words. */
  message: string;
  /** Whether the input reached the thread's history. */
  recorded: boolean;
  error?: string;
  unauthorized?: boolean;
}

interface Params {
  item: ThreadItem;
  tokenUsage: { total: { totalTokens: number } };
  turn: { id: string; status: TurnResult['status']; error: { message: string; codexErrorInfo: unknown } | null };
  tool: string;
  arguments: unknown;
}

interface ActiveTurn extends Pick<TurnResult, 'message' | 'recorded'> {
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

export class Thread implements Subscriber {
  readonly id: string;
  readonly model: string;
  readonly #server: AppServer;
  readonly #listener: ThreadListener;
  #turn: ActiveTurn | undefined;
  #ranCommands = false;

  private constructor(server: AppServer, opened: OpenedThread, settings: ThreadSettings, listener: ThreadListener) {
    requireGranted(opened, settings);
    this.id = opened.thread.id;
    this.model = opened.model;
    this.#server = server;
    this.#listener = listener;
    server.subscribers.set(this.id, this);
  }

  static async start(server: AppServer, settings: ThreadSettings, listener: ThreadListener): Promise<Thread> {
    const dynamicTools = settings.tools?.map((tool) => ({ type: 'function', ...tool }));
    const opened = await server.request<OpenedThread>('thread/start', { ...threadParams(settings), dynamicTools });
    return new Thread(server, opened, settings, listener);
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
        return new Thread(server, await server.request<OpenedThread>('thread/resume', params), settings, listener);
      } catch (thrown) {
        const message = thrown instanceof Refusal ? thrown.message : '';
        if (NO_RECORD.test(message)) return undefined;
        if (!/is closing|active writer/.test(message) || tries === CLOSING_TRIES) throw thrown;
        await sleep(100);
      }
    }
  }

  async runTurn(text: string): Promise<TurnResult> {
    try {
      const result = await new Promise<TurnResult>((finish, fail) => {
        this.#turn = { message: '', recorded: false, finish, fail };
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
    if (method === 'thread/tokenUsage/updated') return this.#listener.onTokens?.(tokenUsage.total.totalTokens);
    if (method === 'turn/started' && this.#turn) {
      this.#turn.id = turn.id;
      return this.#sendInterrupt();
    }
    if (method === 'turn/completed' && this.#turn) {
      const { message, recorded, finish } = this.#turn;
      const unauthorized = /"unauthorized"|"httpStatusCode":401/.test(JSON.stringify(turn.error?.codexErrorInfo ?? ''));
      const error = turn.error ? withoutSecrets(plainError(turn.error.message)) : undefined;
      return finish({ status: turn.status, message, recorded, error, unauthorized });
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
      if (item.type === 'agentMessage' && item.text) this.#turn.message = item.text;
    }
    const activity = activityOf(method, item);
    if (activity) this.#listener.onActivity(activity);
  }

  /** Codex takes an interrupt only once it has announced the turn. */
  #sendInterrupt(): void {
    if (this.#turn?.interrupted && this.#turn.id) void this.#tell('turn/interrupt', { turnId: this.#turn.id });
  }

  async #endCommands(): Promise<void> {
    if (this.#ranCommands) await this.#tell('thread/backgroundTerminals/clean');
  }

  /** For requests that fail only when what they would end has ended already. */
  async #tell(method: string, params: object = {}): Promise<void> {
    await this.#server.request(method, { threadId: this.id, ...params }).catch(() => {});
  }
}
