import { GROUPINGS } from '../../usage/groups.ts';
import { reportUsage, type UsageReport, type UsageRequest, type UsageScope } from '../../usage/report.ts';
import type { Command } from '../command.ts';
import { UsageError, type Arguments } from '../input/arguments.ts';
import { costLine, usageLines } from '../usage/format.ts';
import { readProgress } from '../usage/progress.ts';
import { parseSince } from '../usage/since.ts';

const DEFAULT_COLUMNS = 80;

function scopeOf(args: Arguments): UsageScope {
  const prefix = args.positionals[0]?.trim().toLowerCase();
  if (prefix === '') throw new UsageError('The ID is empty.', "Give a thread's id or its start, or leave it out.");
  if (prefix !== undefined) return { kind: 'named', prefix };
  if (args.has('since')) return { kind: 'period', onlyHere: args.has('path') };
  const thread = process.env.CODEX_THREAD_ID?.trim().toLowerCase();
  return thread && !args.has('path') ? { kind: 'current', thread } : { kind: 'latest' };
}

export const command: Command = {
  name: 'usage',
  operands: { usage: '[ID]', min: 0, max: 1 },
  flags: {
    since: { value: 'WHEN', help: 'Cover a period: 12h, 7d, today, or a date as YYYY-MM-DD' },
    by: { value: GROUPINGS.join('|'), help: 'Add up in a table, in place of the tree' },
    path: { value: 'DIR', help: 'The folder (default: this one; with --since, all)' },
  },
  neverWrites: true,
  details:
    "It reads Codex's logs, and draws this folder's latest conversation, or inside\nCodex the current one. ID is a thread's id, or its start.",
  example: 'usage --since 7d --by role',
  async run(call) {
    const { args } = call;
    const since = args.text('since');
    const progress = readProgress();
    const request: UsageRequest = {
      scope: scopeOf(args),
      since: since === undefined ? undefined : parseSince(since, Date.now()),
      by: args.choice('by', GROUPINGS),
      place: call.place(),
      onRead: progress.onRead,
    };
    let report: UsageReport;
    try {
      report = reportUsage(request);
    } finally {
      progress.clear();
    }
    const { conversations, findings, ...fields } = report;
    return {
      findings,
      fields: { agents: conversations.flat(), ...fields, summary: costLine(report) },
      lines: usageLines(report, request, process.stdout.columns || DEFAULT_COLUMNS),
    };
  },
};
