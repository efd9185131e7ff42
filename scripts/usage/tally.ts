// Adds up one thread's logs.
import type { LogHeader } from '../codex/logs/header.ts';
import { readLog, type LogGaps, type Work } from '../codex/logs/read-log.ts';
import { addTokens, noTokens, type Tokens } from '../codex/tokens.ts';
import type { ThreadIndex } from './thread-index.ts';

/** A thread's work on one local day with one model. */
export interface Slice {
  day: string;
  model?: string;
  tokens: Tokens;
  milliseconds: number;
}

export interface Tally {
  thread: string;
  slices: Slice[];
  files: Set<string>;
  /** What its latest turn was set to. */
  latestTurn?: Work;
  /** What any of its turns was set to. */
  models: Set<string>;
  lastWorkAt: number;
  logs: { file: string; version?: string; gaps: LogGaps }[];
}

export function localDay(time: number): string {
  const date = new Date(time);
  const padded = (part: number): string => String(part).padStart(2, '0');
  return `${date.getFullYear()}-${padded(date.getMonth() + 1)}-${padded(date.getDate())}`;
}

/** For a log that has lost its header. It may be a fork's, so only what is surely its own counts. */
function assumedHeader(id: string): LogHeader {
  return { id, startedAt: 0, copiesHistory: true, continuesLog: false };
}

/** Work before `since` is left out. */
export function tallyThread(index: ThreadIndex, thread: string, since = -Infinity): Tally {
  const tally: Tally = { thread, slices: [], files: new Set(), models: new Set(), lastWorkAt: -Infinity, logs: [] };
  const onWork = (work: Work): void => {
    const { at, model, tokens, files = [], milliseconds = 0 } = work;
    if (work.startsTurn && at >= (tally.latestTurn?.at ?? at)) tally.latestTurn = work;
    if (at < since) return;
    if (work.startsTurn && model) tally.models.add(model);
    tally.lastWorkAt = Math.max(tally.lastWorkAt, at);
    const day = localDay(at);
    let slice = tally.slices.findLast((each) => each.day === day && each.model === model);
    if (!slice) tally.slices.push((slice = { day, model, tokens: noTokens(), milliseconds: 0 }));
    if (tokens) addTokens(slice.tokens, tokens);
    slice.milliseconds += Math.min(milliseconds, at - since);
    for (const file of files) tally.files.add(file);
  };
  for (const log of index.logsOf(thread)) {
    const header = index.logHeader(log) ?? assumedHeader(thread);
    tally.logs.push({ file: log.path, version: header.version, gaps: readLog(log.path, header, onWork, index.onRead) });
  }
  // A fork may compact before its first turn names a model.
  for (const slice of tally.slices) slice.model ??= tally.latestTurn?.model;
  return tally;
}
