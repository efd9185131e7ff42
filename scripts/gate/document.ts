import { decodeUtf8 } from '../files/text.ts';
import { findBlock, type Block } from './block.ts';

export interface GateDocument {
  /** The byte-order mark, which must stay first. */
  mark: string;
  /** Undefined where there is no file. */
  text?: string;
  block?: Block;
}

export function readDocument(bytes: Buffer | undefined, file: string): GateDocument {
  if (!bytes) return { mark: '' };
  // NUL bytes mean UTF-16, where a block of plain bytes would be garbage. The decoder refuses it by name.
  if (bytes.includes(0) || bytes[0] === 0xff || bytes[0] === 0xfe) decodeUtf8(bytes, file);
  const whole = bytes.toString('latin1');
  const mark = whole.startsWith('\xef\xbb\xbf') ? whole.slice(0, 3) : '';
  const text = whole.slice(mark.length);
  return { mark, text, block: findBlock(text, file) };
}

export function documentBytes({ mark }: GateDocument, text: string): Buffer {
  return Buffer.from(mark + text, 'latin1');
}

export function fitsBudget({ mark, block }: GateDocument, budget: number): boolean {
  return mark.length + (block?.end ?? 0) <= budget;
}
