// Finds the strings and comments of a TOML text without parsing it.

export interface Span {
  kind: 'string' | 'comment';
  start: number;
  end: number;
}

/** What ends each kind of span, or is an escape to step over. A multi-line string may end in two quotes of its own. */
const STOPS: Record<string, RegExp> = {
  '#': /(?=\r?\n)/g,
  '"""': /\\[^]|"{3,5}/g,
  "'''": /'{3,5}/g,
  '"': /\\.|["\n]/g,
  "'": /['\n]/g,
};

function endOfSpan(text: string, opener: string, start: number): number {
  const stops = STOPS[opener] as RegExp;
  stops.lastIndex = start + opener.length;
  for (let stop = stops.exec(text); stop; stop = stops.exec(text)) {
    if (!stop[0].startsWith('\\')) return stops.lastIndex;
  }
  return text.length;
}

export function* stringsAndComments(text: string): Generator<Span> {
  const openers = /#|"""|'''|["']/g;
  for (let found = openers.exec(text); found; found = openers.exec(text)) {
    const end = endOfSpan(text, found[0], found.index);
    yield { kind: found[0] === '#' ? 'comment' : 'string', start: found.index, end };
    openers.lastIndex = end;
  }
}
