// Edits of a text by range. Adding lines and then removing them gives back the same bytes, final newline or none.
import { lineEnding } from './text.ts';

export function splice(text: string, start: number, end: number, insert = ''): string {
  return text.slice(0, start) + insert + text.slice(end);
}

function isBreak(character: string | undefined): boolean {
  return character === '\n' || character === '\r';
}

export function startOfLine(text: string, offset: number): number {
  let start = offset;
  while (start > 0 && !isBreak(text[start - 1])) start -= 1;
  return start;
}

/** The offset just before the line's ending, which may be LF, CRLF or CR. */
export function endOfLine(text: string, offset: number): number {
  let end = offset;
  while (end < text.length && !isBreak(text[end])) end += 1;
  return end;
}

function endingBefore(text: string, offset: number): number {
  return text.endsWith('\r\n', offset) ? 2 : Number(isBreak(text[offset - 1]));
}

function endingAt(text: string, offset: number): number {
  return text.startsWith('\r\n', offset) ? 2 : Number(isBreak(text[offset]));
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
  // An LF after a final CR would join it as one CRLF, and be removed with it.
  const ending = text.endsWith('\r') ? '\r' : lineEnding(text);
  const paragraph = lines.join(ending);
  if (text === '') return paragraph + ending;
  return isBreak(text.at(-1)) ? text + ending + paragraph + ending : text + ending + ending + paragraph;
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
