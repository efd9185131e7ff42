// Why a turn failed, and when it is worth trying again.

/** `unavailable` is a server error or a lost connection that outlasted Codex's own retries. */
export type FailureKind =
  'usage-limit' | 'rate-limit' | 'overloaded' | 'unavailable' | 'context-overflow' | 'unauthorized' | 'other';

export interface TurnFailure {
  kind: FailureKind;
  /** When the limit ends, in milliseconds since 1970, if Codex says. It may be in the past. */
  resetsAt?: number;
}

export interface TurnError {
  message: string;
  codexErrorInfo?: string | Record<string, { httpStatusCode?: number | null } | null> | null;
}

const KINDS = new Map<string, FailureKind>([
  ['usageLimitExceeded', 'usage-limit'],
  ['apiKeySpendLimitExceeded', 'usage-limit'],
  ['projectSpendLimitExceeded', 'usage-limit'],
  ['organizationSpendLimitExceeded', 'usage-limit'],
  ['rateLimitExceeded', 'rate-limit'],
  ['serverOverloaded', 'overloaded'],
  ['flexUnavailable', 'overloaded'],
  ['internalServerError', 'unavailable'],
  ['httpConnectionFailed', 'unavailable'],
  ['responseStreamConnectionFailed', 'unavailable'],
  ['responseStreamDisconnected', 'unavailable'],
  ['responseTooManyFailedAttempts', 'unavailable'],
  ['contextWindowExceeded', 'context-overflow'],
  ['unauthorized', 'unauthorized'],
]);
const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
const RESET_TIME = /try again at (?:([a-z]{3}) (\d+)[a-z]{2}, (\d{4}) )?(\d+):(\d\d) ([ap])m/i;
const RESET_DELAY = /try again in (\d+(?:\.\d+)?) ?(ms|s)/i;
/** A message that was written just before midnight must not be read as the next day's. */
const MESSAGE_AGE_MS = 5000;

function kindOfStatus(status: number): FailureKind {
  if (status === 401) return 'unauthorized';
  if (status === 429) return 'rate-limit';
  if (status === 529) return 'overloaded';
  return status === 408 || status >= 500 ? 'unavailable' : 'other';
}

function kindOf({ message, codexErrorInfo: info }: TurnError): FailureKind {
  const [name, detail] = typeof info === 'string' ? [info] : (Object.entries(info ?? {})[0] ?? ['']);
  // Codex 0.148.0 gives most statuses only in its message.
  const status = detail?.httpStatusCode ?? /^unexpected status (\d{3})/.exec(message)?.[1];
  if (status) return kindOfStatus(Number(status));
  const isDropped = /^(stream disconnected before completion|request timed out)/.test(message);
  return KINDS.get(name) ?? (isDropped ? 'unavailable' : 'other');
}

/** The time is only in the message: local, cut to the minute, and with no date if it is today. */
function resetTimeIn(message: string, now: number): number | undefined {
  const [, amount, unit] = RESET_DELAY.exec(message) ?? [];
  if (amount) return now + Math.ceil(Number(amount) * (unit?.toLowerCase() === 'ms' ? 1 : 1000));
  const [, month, day, year, hour, minute, half] = RESET_TIME.exec(message.toLowerCase()) ?? [];
  if (!hour) return undefined;
  const date = month ? new Date(Number(year), MONTHS.indexOf(month), Number(day)) : new Date(now - MESSAGE_AGE_MS);
  // Only at the end of that minute is the limit sure to be over.
  return date.setHours((Number(hour) % 12) + (half === 'p' ? 12 : 0), Number(minute), 0, 0) + 60_000;
}

export function classifyFailure(error: TurnError, now: number): TurnFailure {
  return { kind: kindOf(error), resetsAt: resetTimeIn(error.message, now) };
}
