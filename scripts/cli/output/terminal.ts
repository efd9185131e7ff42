// All output passes through here, so that nobody's text can steer the terminal.
import { writeSync } from 'node:fs';
import { sleepSync } from '../../files/sleep.ts';
import { errorCode } from '../../findings/findings.ts';

const UNPRINTABLE = /[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;

/** The escapes are JSON's own, so JSON stays valid and keeps its meaning. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** For a cell or a heading, which must stay on one line. */
export function printableLine(text: string): string {
  return printable(text.replace(/[\n\t]/g, ' '));
}

/** A closed pipe, as after `| head`, is no error. A failure of standard error cannot be reported anywhere. */
function onWriteFault(descriptor: 1 | 2, thrown: unknown): void {
  if (descriptor === 2 || errorCode(thrown) === 'EPIPE') return;
  write(2, `rolecast: the output could not be written (${errorCode(thrown)}). Any change that was made stays.`);
  process.exit(1);
}

/** Straight to the descriptor, as making process.stdout costs several milliseconds. */
function write(descriptor: 1 | 2, text: string): void {
  const safe = `${printable(text.replaceAll('\r\n', '\n'))}\n`;
  // A Windows console would read raw bytes in its own code page.
  if (process.platform === 'win32') {
    const stream = descriptor === 1 ? process.stdout : process.stderr;
    if (stream.listenerCount('error') === 0) stream.on('error', (thrown) => onWriteFault(descriptor, thrown));
    return void stream.write(safe);
  }
  const bytes = Buffer.from(safe);
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (thrown) {
      if (errorCode(thrown) !== 'EAGAIN') return onWriteFault(descriptor, thrown);
      sleepSync(1);
    }
  }
}

export function print(text: string): void {
  write(1, text);
}

export function printProgress(text: string): void {
  write(2, text);
}

export function isInteractive(): boolean {
  return process.stdin.isTTY && process.stderr.isTTY;
}

function widthOf(text: string): number {
  return text.length + (text.match(/[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uff01-\uff60]/g)?.length ?? 0);
}

export function formatTable(rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map(printableLine));
  const widths: number[] = [];
  for (const row of cells)
    row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, widthOf(cell))));
  return cells.map((row) =>
    row
      .map((cell, column) => cell + ' '.repeat((widths[column] ?? 0) - widthOf(cell)))
      .join('  ')
      .trimEnd(),
  );
}
