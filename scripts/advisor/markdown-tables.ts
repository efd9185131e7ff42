// Pipe tables as people edit them, with the line of each row.
import { lineAt } from '../files/text.ts';
import { refuse } from '../findings/findings.ts';
import { foldWord, unwrap } from './words.ts';

export interface TableLine {
  line: number;
  cells: string[];
}

const DIVIDER = /^\|?[\s:|]*[-–—][\s:|–—-]*$/;

function splitCells(line: string): string[] {
  return line
    .replace(/^\||(?<!\\)\|$/g, '')
    .split(/(?<!\\)\|/)
    .map((cell) => cell.replaceAll('\\|', '|').trim());
}

/** Comments and fenced code become empty lines, so that a row can be switched off and the line numbers hold. */
function visibleLines(text: string, file: string): string[] {
  const unclosed = (what: string, line: number): never =>
    refuse('invalid-row', `This ${what} is never closed, so it hides the rest.`, { file, line, hint: 'Close it.' });
  let fenceLine: number | undefined;
  const lines = text
    .replace(/`[^`\n]*`|<!--[^]*?(?:-->|$)/g, (match, offset: number) => {
      if (match.startsWith('`')) return match;
      return match.endsWith('-->') ? match.replace(/[^\n]/g, '') : unclosed('comment', lineAt(text, offset));
    })
    .split('\n')
    .map((raw, index) => {
      const line = raw.trim().replaceAll('｜', '|');
      const isFence = /^(```|~~~)/.test(line);
      if (isFence) fenceLine = fenceLine ? undefined : index + 1;
      return fenceLine || isFence ? '' : line;
    });
  return fenceLine ? unclosed('code fence', fenceLine) : lines;
}

export interface MarkdownTable {
  /** Missing for rows that follow no header. Its cells are folded: `Waits for` is `waits-for`. */
  header?: TableLine;
  rows: TableLine[];
}

/**
 * A table runs on to the next heading or header, so a row below a stray blank line still counts.
 * People rule lines between rows too, so inside a table a new header must have one of `keyColumns`.
 */
export function readTables(text: string, file: string, keyColumns: readonly string[] = []): MarkdownTable[] {
  const lines = visibleLines(text, file);
  let table: MarkdownTable = { rows: [] };
  const tables = [table];
  const isDivider = (line = ''): boolean => line.includes('|') && DIVIDER.test(line);
  let inTable = false;
  lines.forEach((content, index) => {
    const line = index + 1;
    const piped = content.includes('|');
    if (isDivider(content)) return;
    const columns = piped && isDivider(lines[index + 1]) ? splitCells(content).map(foldWord) : undefined;
    if (columns && (!inTable || columns.some((column) => keyColumns.includes(column)))) {
      tables.push((table = { header: { line, cells: columns }, rows: [] }));
      inTable = true;
    } else if (content.startsWith('#')) {
      tables.push((table = { rows: [] }));
      inTable = false;
    } else if (content.startsWith('|') || (inTable && content !== '')) {
      const cells = splitCells(content);
      if (cells.some(Boolean)) table.rows.push({ line, cells });
    } else inTable = false;
  });
  return tables.filter(({ header, rows }) => header || rows.length > 0);
}

/** The names in a cell. A dash alone means none. */
export function splitNames(cell: string): string[] {
  return unwrap(cell)
    .split(/[,，、;+]/)
    .map(unwrap)
    .filter((name) => !/^[-–—]?$/.test(name));
}
