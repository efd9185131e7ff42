// The lines of a plain or Zstandard-compressed file of any size.
import { closeSync, constants, openSync, readSync } from 'node:fs';
import { Decompress } from 'fzstd';
import { LineBuffer } from './line-buffer.ts';

const NEWLINE = 0x0a;
/** Small, as many callers want the first line only. */
const FIRST_READ = 32 * 1024;
const chunk = Buffer.allocUnsafeSlow(256 * 1024);
const partial = new LineBuffer();

/** The line is `bytes` from `start` up to `end`, and is valid during the call only. False stops the reading. */
export type LineVisitor = (bytes: Buffer, start: number, end: number) => boolean;

/** Throws where the file cannot be read or decompressed. The buffers are shared, so a visitor must not call it. */
export function readLines(file: string, visit: LineVisitor, onRead?: (bytes: number) => void): void {
  let wantsMore = true;
  const visitPartial = (): boolean => {
    const line = partial.take();
    return visit(line, 0, line.length);
  };
  const split = (bytes: Buffer): void => {
    for (let start = 0; wantsMore && start < bytes.length;) {
      const end = bytes.indexOf(NEWLINE, start);
      if (end === -1) return partial.add(bytes.subarray(start));
      if (partial.isEmpty) wantsMore = visit(bytes, start, end);
      else {
        partial.add(bytes.subarray(start, end));
        wantsMore = visitPartial();
      }
      start = end + 1;
    }
  };
  const decompressor = file.endsWith('.zst')
    ? new Decompress((data) => split(Buffer.from(data.buffer, data.byteOffset, data.length)))
    : undefined;

  // Without O_NONBLOCK, opening a named pipe would wait for a writer for ever.
  const descriptor = openSync(file, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
  try {
    for (let wanted = FIRST_READ; wantsMore; wanted = chunk.length) {
      const size = readSync(descriptor, chunk, 0, wanted, null);
      onRead?.(size);
      // The decompressor keeps the bytes that it is given, so it gets a copy.
      if (decompressor) decompressor.push(new Uint8Array(chunk.subarray(0, size)), size === 0);
      else split(chunk.subarray(0, size));
      if (size === 0) break;
    }
    if (wantsMore && !partial.isEmpty) visitPartial();
  } finally {
    partial.take();
    closeSync(descriptor);
  }
}
