// Messages with a time. All arithmetic is on bigints: a timestamp in nanoseconds is past 2^53.
import { refuse } from '../../findings/findings.ts';
import { deliver, requireReceiver } from './agents.ts';
import { findAgent, isOpen } from './hierarchy.ts';
import type { CrewEvent, State } from './state.ts';

const MAX_EVENTS = 1000;
const NS_PER_MS = 1_000_000n;

export interface NewEvent extends Omit<CrewEvent, 'id' | 'timestamp' | 'recurringNs'> {
  timestamp: bigint;
  recurringNs?: bigint | null;
}

export function toNanoseconds(milliseconds: number): bigint {
  return BigInt(Math.round(milliseconds)) * NS_PER_MS;
}

export function toIsoTime(timestamp: string | bigint): string {
  return new Date(Number(BigInt(timestamp) / NS_PER_MS)).toISOString();
}

export function addEvent(state: State, { timestamp, recurringNs, ...rest }: NewEvent): CrewEvent {
  requireReceiver(state, rest.receiver);
  if (state.events.length >= MAX_EVENTS) {
    refuse('limit-exceeded', `${MAX_EVENTS} events are scheduled already.`, { hint: 'Cancel some.' });
  }
  const event = {
    ...rest,
    id: ++state.lastId,
    timestamp: String(timestamp),
    recurringNs: recurringNs ? String(recurringNs) : undefined,
  };
  state.events.push(event);
  return event;
}

export function requireEvent({ events }: State, id: string | number): CrewEvent {
  return (
    events.find((event) => String(event.id) === String(id)) ??
    refuse('unknown-event', `There is no event ${id}.`, { hint: 'It may have fired already.' })
  );
}

export function cancelEvent(state: State, event: CrewEvent): void {
  state.events = state.events.filter((each) => each !== event);
}

export function eventsInOrder({ events }: State): CrewEvent[] {
  return events.toSorted((left, right) => Number(BigInt(left.timestamp) - BigInt(right.timestamp)));
}

/** However many periods have been missed, an event fires once, and then keeps to its first rhythm. */
export function fireDueEvents(state: State, now: bigint): void {
  for (const event of eventsInOrder(state).filter(({ timestamp }) => BigInt(timestamp) <= now)) {
    const { id, sender, payload, project, recurringNs } = event;
    const receiver = findAgent(state, event.receiver);
    if (receiver && !isOpen(receiver)) receiver.inbox = receiver.inbox.filter(({ tickOf }) => tickOf !== id);
    if (receiver && !receiver.inbox.some(({ tickOf }) => tickOf === id)) {
      deliver(state, receiver, { from: sender, text: payload, project, tickOf: recurringNs ? id : undefined });
    }
    if (recurringNs) {
      const period = BigInt(recurringNs);
      event.timestamp = String(now + period - ((now - BigInt(event.timestamp)) % period));
    } else cancelEvent(state, event);
  }
}

export function msUntilNextEvent(state: State, now: bigint): number | undefined {
  const [next] = eventsInOrder(state);
  return next && Math.max(0, Number((BigInt(next.timestamp) - now) / NS_PER_MS) + 1);
}
