// A table of token counts that fits the terminal, with nothing cut off.
import stringWidth from 'string-width';
import type { Tokens } from '../../codex/tokens.ts';
import { formatTokens } from '../output/numbers.ts';
import { printableLine } from '../output/terminal.ts';

const GAP = '  ';
const BAR_WIDTH = { min: 5, max: 16 };
const EIGHTHS = ' ▏▎▍▌▋▊▉';

export interface Row {
  name: string;
  /** Starts the row's further lines, so that a tree's branches go on through them. */
  indent: string;
  details: string[];
  tokens: Tokens;
  seconds: number;
  notes: string[];
}

export function formatShare(part: number, whole: number): string {
  const percent = Math.round((100 * part) / (whole || 1));
  return percent === 0 && part > 0 ? '<1%' : `${percent}%`;
}

function formatSeconds(exact: number): string {
  const seconds = Math.round(exact);
  const pair = (count: number, large: string, small: string): string =>
    `${Math.floor(count / 60)}${large}${String(count % 60).padStart(2, '0')}${small}`;
  if (seconds < 60) return exact > 0 && exact < 1 ? '<1s' : `${seconds}s`;
  return seconds < 3600 ? pair(seconds, 'm', 's') : pair(Math.round(seconds / 60), 'h', 'm');
}

function bar(share: number, width: number): string {
  const eighths = Math.max(Math.round(share * width * 8), share > 0 ? 1 : 0);
  return ('█'.repeat(Math.floor(eighths / 8)) + EIGHTHS.charAt(eighths % 8)).trimEnd().padEnd(width);
}

function padded(text: string, width: number, alignsRight = false): string {
  const padding = ' '.repeat(Math.max(0, width - stringWidth(text)));
  return alignsRight ? padding + text : text + padding;
}

/** `headings` are those of the name and of each detail. A name that does not fit gets a line of its own. */
export function usageTable(headings: readonly string[], rows: readonly Row[], columns: number): string[] {
  const whole = rows.reduce((sum, { tokens }) => sum + tokens.total, 0);
  const names = [headings[0] ?? '', ...rows.map(({ name }) => printableLine(name))];
  const cells = [
    [...headings.slice(1), 'TOKENS', 'CACHED', 'TIME', 'SHARE'],
    ...rows.map(({ details, tokens, seconds }) => [
      ...details.map(printableLine),
      formatTokens(tokens.total),
      formatTokens(tokens.cached),
      formatSeconds(seconds),
      formatShare(tokens.total, whole),
    ]),
  ];
  const widths = (cells[0] ?? []).map((_, column) => Math.max(...cells.map((row) => stringWidth(row[column] ?? ''))));
  const isNumeric = (column: number): boolean =>
    column >= headings.length - 1 || rows.every(({ details }) => /^\d+$/.test(details[column] ?? ''));
  const alignments = widths.map((_, column) => isNumeric(column));
  const room = columns - widths.reduce((sum, width) => sum + GAP.length + width, 1);
  const fitting = names.map((name) => stringWidth(name)).filter((width) => width <= room - BAR_WIDTH.min);
  const nameWidth = Math.max(stringWidth(headings[0] ?? ''), ...fitting);
  const barWidth = Math.min(BAR_WIDTH.max, Math.max(BAR_WIDTH.min, room - nameWidth));

  return names.flatMap((name, index) => {
    const row = rows[index - 1];
    const indent = row?.indent ?? '';
    const fits = stringWidth(name) <= nameWidth;
    const rest = (cells[index] ?? []).map((cell, column) => padded(cell, widths[column] ?? 0, alignments[column]));
    const line = [padded(fits ? name : indent.slice(0, nameWidth), nameWidth), ...rest].join(GAP);
    return [
      ...(fits ? [] : [name]),
      `${line} ${row ? bar(row.tokens.total / (whole || 1), barWidth) : ''}`.trimEnd(),
      ...(row?.notes ?? []).map((note) => indent + printableLine(note)),
    ];
  });
}
