// Finds where the records that a fork copied from its parent end.
import type { LogHeader } from './header.ts';
import { asText } from './json-fields.ts';
import type { LogRecord } from './records.ts';

const UUID_V7 = /^[0-9a-f]{8}-[0-9a-f]{4}-7/;
const COPY_PAUSE_MS = 1000;

/**
 * Gives a test to call with each record in turn. It takes the first of three signs:
 * - The ordinal that the header names. Older logs have none, and `codex migrate-rollouts` sets it to the log's end.
 * - A turn that began after the thread did. Both ids are UUIDv7, which sort by time.
 * - Where the log has neither, a pause: the copy is written in one go.
 */
export function ownHistoryTest({ id, copiesHistory, firstOwnOrdinal }: LogHeader): (record: LogRecord) => boolean {
  let isOwn = !copiesHistory;
  let hasTurnIds = false;
  let previousAt = Infinity;
  const beginsOwn = ({ kind, ordinal, payload, timestamp }: LogRecord): boolean => {
    const hasOrdinals = firstOwnOrdinal !== undefined && ordinal !== undefined;
    if (hasOrdinals && ordinal >= firstOwnOrdinal) return true;
    const turn = kind === 'task_started' || kind === 'turn_context' ? asText(payload.turn_id) : undefined;
    if (turn && UUID_V7.test(turn) && UUID_V7.test(id)) {
      hasTurnIds = true;
      return turn > id;
    }
    const pause = Date.parse(timestamp) - previousAt;
    previousAt = Date.parse(timestamp);
    return !hasOrdinals && !hasTurnIds && pause > COPY_PAUSE_MS;
  };
  return (record) => (isOwn ||= beginsOwn(record));
}
