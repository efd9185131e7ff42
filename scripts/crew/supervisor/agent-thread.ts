// One agent's side of Codex: its thread, opened when needed, and the turn that it is in.
import type { Activity } from '../../codex/app-server/activity.ts';
import type { AppServer } from '../../codex/app-server/server.ts';
import { Thread, type ThreadListener, type TurnResult } from '../../codex/app-server/thread.ts';
import type { LoadedConfig } from '../../codex/loader/load-config.ts';
import { recordThreadLink } from '../../codex/logs/thread-links.ts';
import { Refusal } from '../../findings/findings.ts';
import { askedBy } from '../../runner/access.ts';
import { prepareFolders } from '../rules/assignments.ts';
import { awaitedBy, findAgent, statusOf } from '../rules/hierarchy.ts';
import { DISPATCHER, type Agent } from '../rules/state.ts';
import { clip, oneLine } from '../rules/text.ts';
import { assignThread, chargeTokens, noteWords, turnInput } from '../rules/turns.ts';
import { agentSettings, roleOf } from './agent-settings.ts';
import type { CrewConfig } from './crew-config.ts';
import { memoryText } from './memory.ts';
import { appendOutput } from './output.ts';
import type { Prompter } from './prompts.ts';
import type { Store } from './store.ts';
import { callTool, isPoll } from './tools.ts';

const MEMORY_GIVEN = 200_000;
const INPUT_LOGGED = 4000;
const POLLS_ALLOWED = 3;

export interface CrewContext {
  store: Store;
  prompter: Prompter;
  config: CrewConfig;
}

export function describeRefusal({ findings }: Refusal): string {
  return findings.map(({ message, hint }) => [message, hint].filter(Boolean).join(' ')).join('\n');
}

export class AgentThread {
  readonly #agent: Agent;
  readonly #server: AppServer;
  readonly #context: CrewContext;
  #thread: Thread | undefined;
  #released = Promise.resolve();
  #interrupted = false;
  #polls = 0;

  constructor(agent: Agent, server: AppServer, context: CrewContext) {
    this.#agent = agent;
    this.#server = server;
    this.#context = context;
  }

  async runTurn(): Promise<TurnResult> {
    const { state } = this.#context.store;
    const known = this.#agent.threadId;
    const isOpening = !this.#thread;
    this.#interrupted = false;
    this.#polls = 0;
    // The agent may spawn others in this turn. A config that is being edited must not fail a thread that is open.
    if (this.#thread) await this.#context.config.ask(this.#server).catch(() => {});
    const thread = (this.#thread ??= await this.#open());
    if (this.#interrupted) return { status: 'interrupted', message: '', recorded: false };
    const input = turnInput(state, this.#agent);
    this.log(clip(input, INPUT_LOGGED).replace(/^/gm, '> '));
    const lostHistory = known !== undefined && known !== thread.id;
    const isRestarted =
      isOpening && this.#agent.name === DISPATCHER && (known !== undefined || state.projects.length > 1);
    const memory =
      lostHistory || isRestarted ? `[The crew as it stands]\n${clip(memoryText(state), MEMORY_GIVEN)}\n` : '';
    return thread.runTurn(memory + input);
  }

  interrupt(): void {
    this.#interrupted = true;
    this.#thread?.interrupt();
  }

  /** Between turns only. */
  release(): void {
    if (this.#thread) this.#released = this.#thread.release();
    this.#thread = undefined;
  }

  log(text: string): void {
    const { store } = this.#context;
    appendOutput(store.codexHome, this.#agent, text);
    this.#agent.activeAt = Date.now();
    store.touch();
  }

  async #open(): Promise<Thread> {
    await this.#released;
    const { threadId } = this.#agent;
    const { store, config, prompter } = this.#context;
    const { loaded } = await config.ask(this.#server);
    const settings = agentSettings(this.#agent, loaded, prompter);
    prepareFolders(store.state.cwd, this.#agent.access);
    const listener: ThreadListener = {
      onActivity: (activity) => this.#onActivity(activity),
      onTokens: (count) => this.#onTokens(count),
      onToolCall: async (tool, args) => this.#onToolCall(tool, args),
    };
    const resumed = threadId && (await Thread.resume(this.#server, threadId, settings, listener));
    if (resumed) return resumed;
    const thread = await Thread.start(this.#server, settings, listener);
    store.change(() => assignThread(this.#agent, thread.id));
    const parent = findAgent(store.state, this.#agent.parent)?.threadId;
    const asked = askedBy(roleOf(this.#agent, loaded), loaded);
    recordThreadLink(store.codexHome, { thread: thread.id, role: this.#agent.role, route: 'crew', parent, asked });
    return thread;
  }

  #onActivity({ kind, text }: Activity): void {
    if (kind === 'message') noteWords(this.#agent, text);
    this.#agent.lastOutput = oneLine(text);
    this.log(kind === 'warning' ? `Codex: ${text}` : text);
  }

  #onTokens(count: number): void {
    chargeTokens(this.#agent, count);
    this.#agent.activeAt = Date.now();
    this.#context.store.touch();
  }

  #onToolCall(tool: string, args: unknown): { success: boolean; text: string } {
    const { store, config } = this.#context;
    const loadedConfig = (): LoadedConfig => config.current();
    const { state, codexHome } = store;
    const caller = this.#agent;
    let answer: { success: boolean; text: string };
    try {
      answer = {
        success: true,
        text: store.change(() => callTool({ state, caller, codexHome, loadedConfig }, tool, args)),
      };
    } catch (thrown) {
      answer = { success: false, text: `Refused: ${thrown instanceof Refusal ? describeRefusal(thrown) : thrown}` };
    }
    this.#onActivity({ kind: 'action', text: `${tool}: ${oneLine(answer.text, 400)}` });
    // A parent that polls, and does not end its turn, would keep the slot that its child is queued for.
    const blocksChild = (): boolean =>
      awaitedBy(state, caller).some((agent) => ['queued', 'blocked', 'waiting'].includes(statusOf(state, agent)));
    if (isPoll(tool) && caller.name !== DISPATCHER && blocksChild() && ++this.#polls > POLLS_ALLOWED) this.interrupt();
    return answer;
  }
}
