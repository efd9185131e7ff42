// Pipe tables as people edit them, with the line of each row.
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
function visibleLines(text: string): string[] {
  let fenced = false;
  return text
    .replace(/<!--[^]*?(?:-->|$)/g, (comment) => comment.replace(/[^\n]/g, ''))
    .split('\n')
    .map((raw) => {
      const line = raw.trim().replaceAll('｜', '|');
      const isFence = /^(```|~~~)/.test(line);
      if (isFence) fenced = !fenced;
      return fenced || isFence ? '' : line;
    });
}

export interface Table {
  /** Missing for rows that follow no header. Its cells are folded: `Waits for` is `waits-for`. */
  header?: TableLine;
  rows: TableLine[];
}

/** A table runs on to the next heading or header, so a row below a stray blank line still counts. */
export function readTables(text: string): Table[] {
  const lines = visibleLines(text);
  let table: Table = { rows: [] };
  const tables = [table];
  const isDivider = (line = ''): boolean => line.includes('|') && DIVIDER.test(line);
  let inTable = false;
  lines.forEach((content, index) => {
    const line = index + 1;
    const piped = content.includes('|');
    if (isDivider(content)) return;
    if (piped && isDivider(lines[index + 1])) {
      tables.push((table = { header: { line, cells: splitCells(content).map(foldWord) }, rows: [] }));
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
