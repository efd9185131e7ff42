// One line of a log as a record. Most bytes are conversation, so most lines are judged by their start and not parsed.
import { asCount, asFields, asText, parseFields, type Fields } from './json-fields.ts';

const HEAD_BYTES = 320;
const HEAD = /^\{"timestamp":"([^"]+)",(?:"ordinal":(\d+),)?"type":"(\w+)","payload":\{(?:"type":"(\w+)")?/;
const OTHER_ITEM = /"item":\{"type":"(?!FileChange")\w+"/;
const CLOSING_BRACE = 0x7d;

/** The kinds whose payload is read. */
const PARSED_KINDS = new Set([
  'session_meta',
  'turn_context',
  'token_usage_record',
  'compacted',
  'token_count',
  'task_started',
  'task_complete',
  'turn_aborted',
  'patch_apply_end',
  'item_completed',
]);

const KNOWN_TYPES = new Set([
  'session_meta',
  'turn_context',
  'token_usage_record',
  'compacted',
  'event_msg',
  'response_item',
  'world_state',
  'inter_agent_communication',
  'inter_agent_communication_metadata',
  'security_risk_score',
  'retained_context',
  'realtime_item',
]);

export interface LogRecord {
  timestamp: string;
  ordinal?: number;
  /** The record's type, or an event's own. What the model sent is `model_output`, and a new type is `unknown`. */
  kind: string;
  /** Empty where the line was not parsed. */
  payload: Fields;
}

function kindOf(type: string, innerType = '', isAssistant: boolean): string {
  if (type === 'event_msg') return innerType;
  if (type === 'response_item' && (isAssistant || /^(reasoning|\w+_call)$/.test(innerType))) return 'model_output';
  return KNOWN_TYPES.has(type) ? type : 'unknown';
}

function parseRecord(text: string): LogRecord | undefined {
  const record = parseFields(text);
  const [timestamp, type] = [asText(record?.timestamp), asText(record?.type)];
  if (!timestamp || !type || Number.isNaN(Date.parse(timestamp))) return undefined;
  const payload = asFields(record?.payload) ?? {};
  const kind = kindOf(type, asText(payload.type), payload.role === 'assistant');
  return { timestamp, ordinal: asCount(record?.ordinal), kind, payload };
}

/** Undefined for a line that is damaged or cut short. */
export function readRecord(bytes: Buffer, start: number, end: number): LogRecord | undefined {
  const head = bytes.toString('latin1', start, Math.min(end, start + HEAD_BYTES));
  const [, timestamp, ordinal, type, innerType] = HEAD.exec(head) ?? [];
  if (timestamp && type && bytes[end - 1] === CLOSING_BRACE && (innerType || type !== 'event_msg')) {
    const kind = kindOf(type, innerType, head.includes('"role":"assistant"'));
    if (!PARSED_KINDS.has(kind) || (kind === 'item_completed' && OTHER_ITEM.test(head))) {
      return { timestamp, ordinal: ordinal === undefined ? undefined : Number(ordinal), kind, payload: {} };
    }
  }
  return parseRecord(bytes.toString('utf8', start, end));
}
