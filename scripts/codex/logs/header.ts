// A log's first record: whose thread it is.
import { asCount, asFields, asText } from './json-fields.ts';
import { readLines, type LineVisitor } from './read-lines.ts';
import { readRecord, type LogRecord } from './records.ts';

export interface LogHeader {
  id: string;
  parent?: string;
  /** The role that a spawn named. */
  role?: string;
  /** For a subagent that Codex starts by itself, such as `review`. */
  purpose?: string;
  cwd?: string;
  version?: string;
  startedAt: number;
  /** Another thread's records come first. */
  copiesHistory: boolean;
  /** The earlier history is in another log, and the token totals go on from there. */
  continuesLog: boolean;
  firstOwnOrdinal?: number;
}

function headerOf({ kind, payload, timestamp }: LogRecord): LogHeader | undefined {
  const id = asText(payload.id);
  if (kind !== 'session_meta' || !id) return undefined;
  const subagent = asFields(payload.source)?.subagent;
  const spawn = asFields(asFields(subagent)?.thread_spawn);
  const continuesLog = asFields(payload.history_base) !== undefined;
  const firstOwnOrdinal = asCount(payload.subagent_history_start_ordinal);
  return {
    id: id.toLowerCase(),
    parent: asText(payload.parent_thread_id ?? spawn?.parent_thread_id)?.toLowerCase(),
    role: asText(payload.agent_role ?? spawn?.agent_role) ?? (spawn && 'default'),
    purpose: asText(subagent) ?? asText(asFields(subagent)?.other),
    cwd: asText(payload.cwd),
    version: /^\d+\.\d+\.\d+/.exec(asText(payload.cli_version) ?? '')?.[0],
    startedAt: Date.parse(timestamp),
    copiesHistory: !continuesLog && (asText(payload.forked_from_id) ?? firstOwnOrdinal) !== undefined,
    continuesLog,
    firstOwnOrdinal,
  };
}

/** Undefined where the file cannot be read, or does not begin with a header. */
export function readHeader(file: string, onRead?: (bytes: number) => void): LogHeader | undefined {
  let record: LogRecord | undefined;
  const visit: LineVisitor = (bytes, start, end) => {
    record = readRecord(bytes, start, end);
    return false;
  };
  try {
    readLines(file, visit, onRead);
  } catch {
    return undefined;
  }
  return record && headerOf(record);
}
