// The gate's block in a Markdown text. Texts here have one character per byte, so any encoding's bytes are kept.
import { packagePath } from '../files/package-path.ts';
import { appendParagraph, removeParagraph, splice } from '../files/splice.ts';
import { lineAt, lineEnding, readText } from '../files/text.ts';
import { refuse } from '../findings/findings.ts';

const START = '<!-- cast-subagents:start -->';
const END = '<!-- cast-subagents:end -->';
const FORMAT = 1;

export interface Block {
  start: number;
  end: number;
  /** With LF line ends. */
  text: string;
}

export function currentBlock(): string {
  return Buffer.from(readText(packagePath('templates', 'gate.md')).trim()).toString('latin1');
}

/** The markers that stand on lines of their own outside code fences, and whether the text ends inside a fence. */
function scan(text: string): { markers: { marker: string; offset: number }[]; endsInFence: boolean } {
  const markers = [];
  let fence: string | undefined;
  for (const { 0: line, index } of text.matchAll(/[^\r\n]+/g)) {
    const [, run, rest = ''] = /^[ \t]*(?:(?:[-*+]|\d+\.) +)?(`{3,}|~{3,})([^]*)/.exec(line) ?? [];
    if (fence) {
      if (run?.startsWith(fence) && rest.trim() === '') fence = undefined;
    } else if (run && !(run.startsWith('`') && rest.includes('`'))) {
      fence = run;
    } else if ([START, END].includes(line.trim()) && /^ {0,3}</.test(line)) {
      markers.push({ marker: line.trim(), offset: index + line.indexOf('<') });
    }
  }
  return { markers, endsInFence: fence !== undefined };
}

export function findBlock(text: string, file: string): Block | undefined {
  const { markers } = scan(text);
  const [first, second, third] = markers;
  if (!first) return undefined;
  if (first.marker !== START || second?.marker !== END || third) {
    const lines = markers.map(({ offset }) => lineAt(text, offset));
    refuse('gate-markers', `The gate's markers are broken or doubled (line ${lines.join(', ')}).`, {
      file,
      line: lines[0],
      hint: `Leave one ${START} with one ${END} after it, or delete them all.`,
    });
  }
  const [start, end] = [first.offset, second.offset + END.length];
  const block = { start, end, text: text.slice(start, end).replace(/\r\n?/g, '\n') };
  if (Number(/<!-- format (\d+)/.exec(block.text)?.[1]) > FORMAT) {
    refuse('newer-format', 'A newer rolecast wrote this gate.', {
      file,
      line: lineAt(text, start),
      hint: 'Update rolecast.',
    });
  }
  return block;
}

export function withoutBlock(text: string, { start, end }: Block): string {
  return removeParagraph(text, start, end);
}

export function withBlockOnTop(text: string): string {
  return `${currentBlock()}\n\n`.replaceAll('\n', lineEnding(text)) + text;
}

/** In place of the old block, or else at the end. `text` is undefined where there is no file. */
export function withBlock(text: string | undefined, old: Block | undefined): string {
  // A file that was empty gets no final newline. That tells it from a file that we made, which a removal deletes.
  if (!text) return text === undefined ? `${currentBlock()}\n` : currentBlock();
  if (old?.text === currentBlock()) return text;
  if (old) return splice(text, old.start, old.end, currentBlock().replaceAll('\n', lineEnding(text)));
  return scan(text).endsInFence ? withBlockOnTop(text) : appendParagraph(text, currentBlock().split('\n'));
}
