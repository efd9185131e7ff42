import { isUtf8 } from 'node:buffer';
import { refuse } from '../findings/findings.ts';
import { readRequiredBytes } from './read.ts';

const BOM = '\uFEFF';
const SAVE_AS_UTF8 = 'Save it as UTF-8.';

/** That of the first line. */
export function lineEnding(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? '\n';
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  const ending = text.includes('\n') ? '\n' : '\r';
  for (let at = text.indexOf(ending); at !== -1 && at < offset; at = text.indexOf(ending, at + 1)) line += 1;
  return line;
}

export function splitBom(text: string): [bom: string, rest: string] {
  return text.startsWith(BOM) ? [BOM, text.slice(1)] : ['', text];
}

/** The text of a file that a byte-order mark declares as UTF-16; undefined for any other file. */
export function decodeUtf16(bytes: Buffer): string | undefined {
  const mark = bytes.subarray(0, 2).toString('hex');
  if (mark !== 'fffe' && mark !== 'feff') return undefined;
  try {
    const text = new TextDecoder(mark === 'fffe' ? 'utf-16le' : 'utf-16be', { fatal: true }).decode(bytes);
    return text.includes('\0') ? undefined : text;
  } catch {
    return undefined;
  }
}

/** For files that Codex reads, which must be UTF-8. Keeps the byte-order mark and the line ends. */
export function decodeUtf8(bytes: Buffer, file: string): string {
  if (isUtf8(bytes) && !bytes.includes(0)) return bytes.toString('utf8');
  if (decodeUtf16(bytes) !== undefined) {
    refuse('utf-16', 'This file is UTF-16, which Codex cannot read.', { file, line: 1, hint: SAVE_AS_UTF8 });
  }
  const text = bytes.toString('utf8');
  const cause = text.includes('\0') ? 'it has NUL bytes, like UTF-16 with no mark' : 'it may be in a legacy code page';
  return refuse('not-utf-8', `This file is not UTF-8 text: ${cause}.`, {
    file,
    line: lineAt(text, text.search(/[\0\uFFFD]/)),
    hint: SAVE_AS_UTF8,
  });
}

/** For text that only rolecast reads: any marked encoding and any editor's line ends give the same result. */
export function decodeText(bytes: Buffer, file: string): string {
  const [, text] = splitBom(decodeUtf16(bytes) ?? decodeUtf8(bytes, file));
  // Beside plain line feeds, a carriage return is content and not an editor's habit.
  return /(?<!\r)\n/.test(text) ? text : text.replace(/\r\n?/g, '\n');
}

export function readText(file: string): string {
  return decodeText(readRequiredBytes(file), file);
}
