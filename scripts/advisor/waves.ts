// The order in which roles start, from the lineup table's `Waits for` column and Codex's slots.
import { error, Refusal } from '../findings/findings.ts';
import type { RoleRow } from './lineup-table.ts';
import { foldWord } from './words.ts';

export interface Waiter {
  role: string;
  row?: RoleRow;
}

function waitsFor(one: Waiter, other: Waiter): boolean {
  const waitsForAll = ({ row }: Waiter): boolean => row?.waitsFor.includes('all') === true;
  const names = ({ row }: Waiter, { role }: Waiter): boolean => row?.waitsFor.includes(foldWord(role)) === true;
  if (one.role === other.role) return false;
  return names(one, other) || (waitsForAll(one) && !waitsForAll(other) && !names(other, one));
}

export function awaitedRoles(waiter: Waiter, all: readonly Waiter[]): string[] {
  return [...new Set(all.filter((other) => waitsFor(waiter, other)).map(({ role }) => role))];
}

function refuseCircle(stuck: readonly Waiter[]): never {
  const rows = new Map(stuck.map(({ role, row }) => [role, row]));
  const message = `These roles wait for each other: ${[...rows.keys()].join(', ')}.`;
  const hint = 'Take one of them out of a `Waits for` cell.';
  throw new Refusal(
    [...rows.values()].map((row) => error('invalid-row', message, { file: row?.file, line: row?.line, hint })),
  );
}

/** Each starts after those that it waits for, with at most `slots` at once. */
export function planWaves<T extends Waiter>(waiters: readonly T[], slots: number): T[][] {
  const waves: T[][] = [];
  for (let left = [...waiters]; left.length > 0;) {
    const wave = left.filter((one) => !left.some((other) => waitsFor(one, other))).slice(0, slots);
    if (wave.length === 0) refuseCircle(left);
    waves.push(wave);
    left = left.filter((one) => !wave.includes(one));
  }
  return waves;
}
