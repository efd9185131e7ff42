// Keeps Codex in step with the state: starts the turns that are due, and ends those that must not go on.
// It acts on changes and on one timer for the next event or retry, so a quiet crew costs nothing.
import { setTimeout as sleep } from 'node:timers/promises';
import { ServerGone, type AppServer } from '../../codex/app-server/server.ts';
import type { TurnResult } from '../../codex/app-server/thread.ts';
import { Refusal } from '../../findings/findings.ts';
import { fireDueEvents, msUntilNextEvent, toNanoseconds } from '../rules/events.ts';
import { isOpen, isOutOfTokens } from '../rules/hierarchy.ts';
import { msUntilNextRetry, releaseDueRetries } from '../rules/retries.ts';
import type { Agent } from '../rules/state.ts';
import { agentsToStart, beginTurn, endTurn, requeueTurn } from '../rules/turns.ts';
import { AgentThread, describeRefusal, type CrewContext } from './agent-thread.ts';

/** A timer stands still while the machine sleeps, so a long wait is taken in parts. */
const LONGEST_TIMER_MS = 60_000;
const HALT_WAIT_MS = 3_000;

/** Lives as long as one Codex process. */
export class Scheduler {
  /** Turns that ran to their end on this Codex. */
  completedTurns = 0;
  readonly #server: AppServer;
  readonly #context: CrewContext;
  readonly #threads = new Map<Agent, AgentThread>();
  readonly #turns = new Map<Agent, Promise<void>>();
  /** Interrupted for the crew's reasons and not their own: they take up the same input again. */
  readonly #suspended = new Set<Agent>();
  #timer: NodeJS.Timeout | undefined;
  #halted = false;

  constructor(server: AppServer, context: CrewContext) {
    this.#server = server;
    this.#context = context;
  }

  start(): void {
    const { store } = this.#context;
    store.on('changing', this.#beginTurns).on('changed', this.#reconcile);
    store.change(({ agents }) => agents.forEach(requeueTurn));
  }

  interrupt(agent: Agent): void {
    if (this.#turns.has(agent)) this.#threads.get(agent)?.interrupt();
  }

  /** What is under way stays in the state, for the next scheduler. */
  async halt(): Promise<void> {
    this.#halted = true;
    clearTimeout(this.#timer);
    this.#context.store.off('changing', this.#beginTurns).off('changed', this.#reconcile);
    for (const agent of this.#turns.keys()) this.#suspend(agent);
    await Promise.race([Promise.all(this.#turns.values()), sleep(HALT_WAIT_MS, undefined, { ref: false })]);
  }

  readonly #beginTurns = (): void => {
    const { state } = this.#context.store;
    fireDueEvents(state, toNanoseconds(Date.now()));
    releaseDueRetries(state, Date.now());
    for (const agent of agentsToStart(state, [...this.#turns.keys()])) {
      beginTurn(agent);
      // Not at once: the change that began this turn is not yet on disk.
      this.#turns.set(
        agent,
        Promise.resolve().then(() => this.#runTurn(agent)),
      );
    }
  };

  readonly #reconcile = (): void => {
    const { state } = this.#context.store;
    const paused = isOutOfTokens(state);
    for (const [agent, thread] of this.#threads) {
      if (!this.#turns.has(agent)) {
        if (!isOpen(agent)) thread.release();
      } else if (agent.phase === 'killed') thread.interrupt();
      else if (paused) this.#suspend(agent);
    }
    clearTimeout(this.#timer);
    const now = Date.now();
    const wait = Math.min(
      msUntilNextEvent(state, toNanoseconds(now)) ?? Infinity,
      msUntilNextRetry(state, now) ?? Infinity,
    );
    if (wait === Infinity) return;
    this.#timer = setTimeout(
      wait > LONGEST_TIMER_MS ? this.#reconcile : () => this.#change(() => {}),
      Math.min(wait, LONGEST_TIMER_MS),
    );
  };

  #suspend(agent: Agent): void {
    this.#suspended.add(agent);
    this.interrupt(agent);
  }

  async #runTurn(agent: Agent): Promise<void> {
    if (this.#halted) return;
    const thread = this.#threads.get(agent) ?? new AgentThread(agent, this.#server, this.#context);
    this.#threads.set(agent, thread);
    let result: TurnResult;
    try {
      result = await thread.runTurn();
    } catch (thrown) {
      if (thrown instanceof ServerGone) return;
      const error = thrown instanceof Refusal ? describeRefusal(thrown) : String(thrown);
      result = { status: 'failed', message: '', recorded: false, error };
    }
    if (result.status === 'completed') this.completedTurns += 1;
    else thread.log(result.status === 'failed' ? `The turn failed: ${result.error}` : 'The turn was interrupted.');
    this.#change(() => {
      this.#turns.delete(agent);
      if (this.#suspended.delete(agent) && result.status === 'interrupted') requeueTurn(agent);
      else endTurn(this.#context.store.state, agent, result);
    });
  }

  #change(edit: () => void): void {
    try {
      this.#context.store.change(edit);
    } catch (thrown) {
      // The store refuses only when the supervisor is stopping already.
      if (!(thrown instanceof Refusal)) throw thrown;
    }
  }
}
