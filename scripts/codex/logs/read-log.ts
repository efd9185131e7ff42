// What one log says that its own thread did.
import { resolve } from 'node:path';
import type { Tokens } from '../tokens.ts';
import type { LogHeader } from './header.ts';
import { asCount, asFields, asText, type Fields } from './json-fields.ts';
import { ownHistoryTest } from './own-history.ts';
import { readLines } from './read-lines.ts';
import { readRecord, type LogRecord } from './records.ts';
import { readTokens, RunningTotal } from './tokens.ts';

/** The start of a turn, a charge, a patch, or the end of a turn. */
export interface Work {
  at: number;
  model?: string;
  effort?: string;
  /** `model` is the one that this turn was set to. A compaction may be charged on another. */
  startsTurn?: boolean;
  tokens?: Tokens;
  files?: string[];
  milliseconds?: number;
}

/** What a log holds, or lacks, that could not be counted. */
export interface LogGaps {
  damagedLines: number;
  firstDamagedLine?: number;
  unknownRecords: number;
  /** Compactions by the provider, whose charge older releases do not log. */
  unchargedCompactions: number;
  /** The model answered, and there is no count at all. */
  lacksCounts: boolean;
  /** It could not be read, or decompressed, to its end. */
  isCutOff: boolean;
}

/** A summary that Codex asked for by an ordinary request has a message, and an ordinary count. */
function isProviderCompaction({ message, replacement_history: history }: Fields): boolean {
  return message === '' && Array.isArray(history) && history.some((item) => asFields(item)?.type === 'compaction');
}

class LogReader {
  readonly gaps: LogGaps = {
    damagedLines: 0,
    unknownRecords: 0,
    unchargedCompactions: 0,
    lacksCounts: false,
    isCutOff: false,
  };
  readonly #header: LogHeader;
  readonly #onWork: (work: Work) => void;
  readonly #isOwn: (record: LogRecord) => boolean;
  readonly #total: RunningTotal;
  #model: string | undefined;
  #effort: string | undefined;
  #hasAnswer = false;
  #hasCharge = false;
  /** A `token_usage_record` has given the charge that the next `token_count` repeats. */
  #isRecorded = false;
  #turn: { start: string; latest: string } | undefined;

  constructor(header: LogHeader, onWork: (work: Work) => void) {
    this.#header = header;
    this.#onWork = onWork;
    this.#isOwn = ownHistoryTest(header);
    this.#total = new RunningTotal(!header.copiesHistory && !header.continuesLog);
  }

  /** False for a record that lacks what its kind must have. */
  take(record: LogRecord): boolean {
    const { kind, payload, timestamp } = record;
    const isOwn = this.#isOwn(record);
    if (kind === 'turn_context') {
      this.#model = asText(payload.model);
      this.#effort = asText(payload.effort);
      if (isOwn) this.#report(timestamp, { startsTurn: true });
    }
    if (kind === 'token_count') return this.#takeCount(record, isOwn);
    if (!isOwn) return true;
    switch (kind) {
      case 'token_usage_record':
        return this.#takeUsageRecord(record);
      case 'task_started':
        this.#endTurn();
        this.#turn = { start: timestamp, latest: timestamp };
        break;
      case 'task_complete':
      case 'turn_aborted':
        this.#turn = { start: this.#turn?.start ?? timestamp, latest: timestamp };
        this.#endTurn(asCount(payload.duration_ms));
        break;
      case 'model_output':
        this.#hasAnswer = true;
        if (this.#turn) this.#turn.latest = timestamp;
        break;
      case 'patch_apply_end':
        if (payload.success === true) this.#takePatch(timestamp, payload);
        break;
      case 'item_completed': {
        const item = asFields(payload.item);
        if (item?.type === 'FileChange' && (item.status ?? 'completed') === 'completed')
          this.#takePatch(timestamp, item);
        break;
      }
      case 'compacted':
        if (isProviderCompaction(payload) && !this.#isRecorded) this.gaps.unchargedCompactions += 1;
        break;
      case 'unknown':
        this.gaps.unknownRecords += 1;
    }
    return true;
  }

  finish(): void {
    this.#endTurn();
    this.gaps.lacksCounts = this.#hasAnswer && !this.#hasCharge;
  }

  #report(timestamp: string, work: Partial<Work>): void {
    const at = Date.parse(timestamp);
    if (this.#turn) this.#turn.latest = timestamp;
    if (!Number.isNaN(at)) this.#onWork({ at, model: this.#model, effort: this.#effort, ...work });
  }

  #takeUsageRecord({ payload, timestamp }: LogRecord): boolean {
    const tokens = readTokens(payload.usage);
    if (!tokens) return false;
    this.#isRecorded = this.#hasCharge = true;
    // For the compaction before a change of model, the record names the new model, though the old one was asked.
    this.#report(timestamp, { tokens, model: this.#model ?? asText(payload.model) });
    return true;
  }

  #takeCount({ payload, timestamp }: LogRecord, isOwn: boolean): boolean {
    // An event with no `info` carries rate limits only.
    if (payload.info === null) return true;
    const info = asFields(payload.info);
    const total = readTokens(info?.total_token_usage);
    if (!total) return false;
    const repeatsEarlierLog = this.#header.continuesLog && !this.#total.isKnown && !this.#hasAnswer;
    const tokens = this.#total.advance(total, readTokens(info?.last_token_usage));
    if (!tokens || !isOwn || repeatsEarlierLog) return true;
    if (!this.#isRecorded) this.#report(timestamp, { tokens });
    this.#isRecorded = false;
    this.#hasCharge = true;
    return true;
  }

  #takePatch(timestamp: string, { changes }: Fields): void {
    const paths = Object.entries(asFields(changes) ?? {}).flatMap(([path, change]) => [
      path,
      asText(asFields(change)?.move_path) ?? path,
    ]);
    this.#report(timestamp, { files: paths.map((path) => resolve(this.#header.cwd ?? '', path)) });
  }

  /** A turn that is running, or was killed, counts up to the last thing that it did. */
  #endTurn(milliseconds?: number): void {
    if (!this.#turn) return;
    const { start, latest } = this.#turn;
    this.#turn = undefined;
    this.#report(latest, { milliseconds: milliseconds ?? Math.max(0, Date.parse(latest) - Date.parse(start)) });
  }
}

/** Never throws for the log's sake: what could be read is reported, and the rest is among the gaps. */
export function readLog(
  file: string,
  header: LogHeader,
  onWork: (work: Work) => void,
  onRead?: (bytes: number) => void,
): LogGaps {
  const reader = new LogReader(header, onWork);
  const { gaps } = reader;
  let line = 0;
  const visit = (bytes: Buffer, start: number, end: number): boolean => {
    line += 1;
    const record = readRecord(bytes, start, end);
    if (record ? !reader.take(record) : bytes.toString('latin1', start, end).trim() !== '') {
      gaps.damagedLines += 1;
      gaps.firstDamagedLine ??= line;
    }
    return true;
  };
  try {
    readLines(file, visit, onRead);
  } catch {
    gaps.isCutOff = true;
  }
  reader.finish();
  return gaps;
}
