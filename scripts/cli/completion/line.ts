// Reads a command line that is still being typed. Nothing in it is expanded or run.

export interface TypedLine {
  /** Without their quotes. The last is the one at the cursor, and may be empty. */
  words: string[];
  /** The quote that is open at the cursor, a backslash that has no character after it yet, or ''. */
  open: string;
}

/** `escape` is a backslash, or PowerShell's backtick. */
export function splitLine(line: string, escape: string): TypedLine {
  const words: string[] = [];
  let word: string | undefined;
  let quote = '';
  let isEscaped = false;
  for (const character of line) {
    if (isEscaped) {
      const keepsBackslash = quote === '"' && escape === '\\' && !'"$`\\\n'.includes(character);
      if (character !== '\n') word = (word ?? '') + (keepsBackslash ? escape : '') + character;
      isEscaped = false;
    } else if (character === escape && quote !== "'") {
      isEscaped = true;
    } else if (quote ? character === quote : character === '"' || character === "'") {
      word ??= '';
      quote = quote ? '' : character;
    } else if (!quote && /[ \t\n]/.test(character)) {
      if (word !== undefined) words.push(word);
      word = undefined;
    } else {
      word = (word ?? '') + character;
    }
  }
  return { words: [...words, word ?? ''], open: isEscaped && !quote ? escape : quote };
}
