// The few fixed words of handoffs and tables, as people type them.

export const WORK_MODES = ['read-only', 'mixed', 'write-capable'] as const;
export type WorkMode = (typeof WORK_MODES)[number];

/** Takes off one pair of quotes, backticks or bold marks that encloses the whole text. */
export function unwrap(text: string): string {
  const trimmed = text.trim();
  const inner = /^(?:`([^`]*)`|\*\*([^*/]+)\*\*|"([^"]*)"|'([^']*)'|“([^“”]*)”|‘([^‘’]*)’)$/.exec(trimmed);
  return inner ? inner.slice(1).join('').trim() : trimmed;
}

/** `Read Only`, `read_only` and `read–only` are all `read-only`. */
export function foldWord(text: string): string {
  return unwrap(text)
    .toLowerCase()
    .replace(/[\s_\u2010-\u2015-]+/g, '-');
}

export function parseWorkMode(text: string): WorkMode | undefined {
  return WORK_MODES.find((mode) => mode === foldWord(text));
}
