// Collects a line that spans several reads, in bounded memory.

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const CAPACITY = 16 * 1024 * 1024;
const KEPT_WHOLE = 1024 * 1024;
/** Longer than any path. */
const LONGEST_STRING = 8192;

/** In a line of over 1 MiB, long JSON strings are emptied: they are messages, images and diffs, which nobody reads here. */
export class LineBuffer {
  // The system commits only the pages that are written.
  readonly #bytes = Buffer.allocUnsafeSlow(CAPACITY);
  #length = 0;
  #isLong = false;
  /** Where the open string's text begins, or -1 outside a string. */
  #stringStart = -1;
  #isEscaped = false;

  get isEmpty(): boolean {
    return this.#length === 0;
  }

  add(piece: Buffer): void {
    if (!this.#isLong) {
      if (this.#length + piece.length <= KEPT_WHOLE)
        return void (this.#length += piece.copy(this.#bytes, this.#length));
      const collected = this.take();
      this.#isLong = true;
      this.#addShortened(collected);
    }
    this.#addShortened(piece);
  }

  /** The line is valid until the next `add`. */
  take(): Buffer {
    const line = this.#bytes.subarray(0, this.#length);
    this.#length = 0;
    this.#isLong = this.#isEscaped = false;
    this.#stringStart = -1;
    return line;
  }

  #addShortened(piece: Buffer): void {
    const bytes = this.#bytes;
    let [length, start, isEscaped] = [this.#length, this.#stringStart, this.#isEscaped];
    for (let index = 0; index < piece.length; index += 1) {
      const byte = piece[index] ?? 0;
      const isTooLong = start !== -1 && length - start > LONGEST_STRING;
      if (byte === QUOTE && !isEscaped) {
        if (isTooLong) length = start;
        start = start === -1 ? length + 1 : -1;
      } else {
        isEscaped = byte === BACKSLASH && !isEscaped;
        if (isTooLong) continue;
      }
      // A line that still does not fit keeps its last byte, which tells whether it was cut short.
      if (length === CAPACITY) length -= 1;
      bytes[length++] = byte;
    }
    [this.#length, this.#stringStart, this.#isEscaped] = [length, start, isEscaped];
  }
}
