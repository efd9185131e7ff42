// What the report could not count.
import { compareVersions, NEWEST_MEASURED } from '../codex/binary/versions.ts';
import { threadLinksFile } from '../codex/logs/thread-links.ts';
import { info, warning, type Finding } from '../findings/findings.ts';
import type { Tally } from './tally.ts';
import type { ThreadIndex } from './thread-index.ts';

/** What is counted for each reason, in the singular and the plural. */
const REASONS = {
  'damaged-line': ['line that is damaged or still being written', 'lines that are damaged or still being written'],
  'unknown-record': ['record of a type from a newer Codex', 'records of a type from a newer Codex'],
  'unlogged-compaction': ['compaction whose tokens Codex did not log', 'compactions whose tokens Codex did not log'],
  'no-counts': ['log with answers but no token counts', 'logs with answers but no token counts'],
  unreadable: ['file or folder that cannot be read to its end', 'files or folders that cannot be read to their end'],
  'no-header': ['log that does not say where it belongs', 'logs that do not say where they belong'],
  'missing-log': ['thread that has no log', 'threads that have no log'],
  'unreadable-link': ["line of rolecast's own, damaged or newer", "lines of rolecast's own, damaged or newer"],
} as const;

export interface LeftOut {
  reason: keyof typeof REASONS;
  count: number;
  file?: string;
  line?: number;
  thread?: string;
}

function isNewer(version: string | undefined): boolean {
  return version !== undefined && compareVersions(version, NEWEST_MEASURED) > 0;
}

function leftOutOfThread({ thread, logs }: Tally): LeftOut[] {
  if (logs.length === 0) return [{ reason: 'missing-log', count: 1, thread }];
  return logs.flatMap(({ file, version, gaps }): LeftOut[] => [
    { reason: 'damaged-line', count: gaps.damagedLines, file, line: gaps.firstDamagedLine, thread },
    { reason: 'unknown-record', count: isNewer(version) ? gaps.unknownRecords : 0, file, thread },
    { reason: 'unlogged-compaction', count: gaps.unchargedCompactions, file, thread },
    { reason: 'no-counts', count: Number(gaps.lacksCounts), file, thread },
    { reason: 'unreadable', count: Number(gaps.isCutOff), file, thread },
  ]);
}

export function listLeftOut(
  codexHome: string,
  index: ThreadIndex,
  tallies: readonly Tally[],
  unplaced: readonly string[],
): LeftOut[] {
  const links = threadLinksFile(codexHome);
  const headerless = [...tallies.map(({ thread }) => thread).filter((thread) => !index.header(thread)), ...unplaced];
  const all: LeftOut[] = [
    ...tallies.flatMap(leftOutOfThread),
    ...headerless.flatMap((thread) =>
      index.logsOf(thread).map(({ path }): LeftOut => ({ reason: 'no-header', count: 1, file: path, thread })),
    ),
    ...index.unreadable.map((file): LeftOut => ({ reason: 'unreadable', count: 1, file })),
    { reason: 'unreadable', count: Number(index.links.isCutOff), file: links },
    { reason: 'unreadable-link', count: index.links.skippedLines, file: links },
  ];
  return all.filter(({ count }) => count > 0);
}

/** The findings of one reason share their words, so that they print as one paragraph. */
export function leftOutFindings(leftOut: readonly LeftOut[]): Finding[] {
  const sums = new Map<string, number>();
  for (const { reason, count } of leftOut) sums.set(reason, (sums.get(reason) ?? 0) + count);
  return leftOut.map(({ reason, file, line, thread }) => {
    const sum = sums.get(reason);
    const message = `${sum} ${REASONS[reason][sum === 1 ? 0 : 1]}.`;
    return warning(
      'left-out',
      message,
      file ? { file, line } : { hint: `Thread ${thread} was ephemeral, or deleted.` },
    );
  });
}

export function newerLogFindings(tallies: readonly Tally[]): Finding[] {
  return tallies
    .flatMap(({ logs }) => logs.filter(({ version }) => isNewer(version)))
    .map(({ file, version }) =>
      info('newer-log', `This log is from Codex ${version}; counts are tested up to ${NEWEST_MEASURED}.`, { file }),
    );
}
