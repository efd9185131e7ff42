// One line on the terminal while a long read goes on.

const QUIET_MS = 400;
const REDRAW_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

export interface Progress {
  onRead(bytes: number): void;
  clear(): void;
}

/** It writes by itself, as terminal.ts escapes control characters. None of the text is a user's. */
export function readProgress(
  terminal: { isTTY?: boolean; write(text: string): unknown } = process.stderr,
  now: () => number = Date.now,
): Progress {
  let total = 0;
  let nextDrawAt = now() + QUIET_MS;
  let isShown = false;
  return {
    onRead(bytes) {
      total += bytes;
      if (!terminal.isTTY || now() < nextDrawAt) return;
      nextDrawAt = now() + REDRAW_MS;
      isShown = true;
      terminal.write(`${CLEAR_LINE}Reading Codex's logs: ${Math.round(total / 1e6)} MB`);
    },
    clear() {
      if (isShown) terminal.write(CLEAR_LINE);
    },
  };
}
