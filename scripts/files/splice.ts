// Edits of a text by range. Adding lines and then removing them gives back the same bytes, final newline or none.
import { lineEnding } from './text.ts';

export function splice(text: string, start: number, end: number, insert = ''): string {
  return text.slice(0, start) + insert + text.slice(end);
}

export function startOfLine(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
}

/** The offset just before the line's ending. */
export function endOfLine(text: string, offset: number): number {
  const feed = text.indexOf('\n', offset);
  if (feed === -1) return text.length;
  return text[feed - 1] === '\r' ? feed - 1 : feed;
}

function endingBefore(text: string, offset: number): number {
  if (text[offset - 1] !== '\n') return 0;
  return text[offset - 2] === '\r' ? 2 : 1;
}

function endingAt(text: string, offset: number): number {
  return text.startsWith('\r\n', offset) ? 2 : Number(text[offset] === '\n');
}

export function insertLineAfter(text: string, offset: number, line: string): string {
  const end = endOfLine(text, offset);
  const ending = endingAt(text, end);
  if (ending === 0) return text + lineEnding(text) + line;
  return splice(text, end + ending, end + ending, line + text.slice(end, end + ending));
}

/** Removes every line that the range touches. */
export function removeLines(text: string, start: number, end: number): string {
  const [from, to] = [startOfLine(text, start), endOfLine(text, end)];
  return to === text.length
    ? text.slice(0, from - endingBefore(text, from))
    : splice(text, from, to + endingAt(text, to));
}

/** Adds lines at the end, after a blank one. */
export function appendParagraph(text: string, lines: readonly string[]): string {
  const ending = lineEnding(text);
  const paragraph = lines.join(ending);
  if (text === '') return paragraph + ending;
  return text.endsWith('\n') ? text + ending + paragraph + ending : text + ending + ending + paragraph;
}

/** Removes the lines of the range, and the one blank line that set them apart. */
export function removeParagraph(text: string, start: number, end: number): string {
  const [from, to] = [startOfLine(text, start), endOfLine(text, end)];
  const next = to + endingAt(text, to);
  const blankAfter = next > to && endingAt(text, next) > 0;
  const above = from - endingBefore(text, from);
  const blankAbove = from > 0 && startOfLine(text, above) === above;
  if (blankAbove && (blankAfter || next === text.length)) return removeLines(text, above, to);
  return removeLines(text, from, from === 0 && blankAfter ? next : to);
}
