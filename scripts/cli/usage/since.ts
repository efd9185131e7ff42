import { localDay } from '../../usage/tally.ts';
import { UsageError } from '../input/arguments.ts';

const UNIT_MS: Record<string, number> = { m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };
const DATE = /^(\d{4}-\d\d-\d\d)(?:[t ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:z|[+-]\d\d:\d\d)?))?$/;

function timeOf(text: string, now: number): number {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?([mhdw])$/.exec(text) ?? [];
  if (amount) return Math.max(0, now - Number(amount) * (UNIT_MS[unit] ?? NaN));
  const [, day, time = '00:00'] = DATE.exec(text === 'today' ? localDay(now) : text) ?? [];
  // With a time and no offset, a date is local. Date.parse would take February 30 for a day in March.
  return localDay(Date.parse(`${day}T12:00`)) === day ? Date.parse(`${day}T${time.toUpperCase()}`) : NaN;
}

/** The start of the period that `--since` names. */
export function parseSince(text: string, now: number): number {
  const since = timeOf(text.trim().toLowerCase(), now);
  if (since <= now) return since;
  throw new UsageError(
    `--since cannot be "${text}"${since > now ? ', which is in the future' : ''}.`,
    `Give a length such as 90m, 12h, 7d or 2w, a date such as ${localDay(now)}, or today.`,
  );
}
