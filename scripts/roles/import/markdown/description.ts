// Authors write a description as prose, with colons, `#` and unindented examples. YAML would cut it or refuse it.
import { keyLine } from './keys.ts';
import { dedent, indentWithSpaces, parseYamlValue } from './yaml.ts';

const BLOCK_HEADER = /^[|>](?:[+-]?[1-9]?|[1-9][+-])(?:\s+#.*)?$/;
const SPEAKER = /^(user|assistant|human|claude|context|examples?|commentary)$/i;
const COMMENT = /^#(?!\d)/;

/** The index of the line on which a quoted value ends, if nothing but a comment follows the quote. */
function closingLine(lines: readonly string[]): number | undefined {
  const text = lines.join('\n');
  const start = text.search(/\S/);
  const quote = text[start];
  if (quote !== '"' && quote !== "'") return undefined;
  for (let at = start + 1; at < text.length; at += 1) {
    if (quote === '"' ? text[at] === '\\' : text.startsWith("''", at)) at += 1;
    else if (text[at] === quote) {
      const endsLine = /^(?:[ \t]*(?:\n|$)|[ \t]+#(?!\d))/.test(text.slice(at + 1));
      return endsLine ? text.slice(0, at).split('\n').length - 1 : undefined;
    }
  }
  return undefined;
}

/** The index of the first known field from `start` on, leaving out those inside an `<example>`. */
function nextKnownField(lines: readonly string[], start: number): number {
  const lastClose = lines.findLastIndex((line) => line.includes('</example>'));
  let inExample = false;
  for (const [index, line] of lines.entries()) {
    if (index >= start && keyLine(line)?.isKnown && !(inExample && index <= lastClose)) return index;
    const [opens, closes] = [line.lastIndexOf('<example>'), line.lastIndexOf('</example>')];
    if (opens !== closes) inExample = opens > closes;
  }
  return lines.length;
}

/** How many lines the description takes. `lines` runs from after its colon to the end of the front matter. */
export function descriptionLength(lines: readonly string[]): number {
  const closing = closingLine(lines);
  const isDelimited = closing !== undefined || BLOCK_HEADER.test(lines[0]?.trim() ?? '');
  const least = (closing ?? 0) + 1;
  let length = nextKnownField(lines, least);
  // An unknown `key:` line is a field only if no prose follows it, so the search goes backwards.
  let hasTextBelow = false;
  for (let index = length - 1; index >= least; index -= 1) {
    const line = lines[index] ?? '';
    const key = keyLine(line)?.key;
    if (key !== undefined) {
      if (SPEAKER.test(key) || (!isDelimited && /^[A-Z]/.test(line))) break;
      [length, hasTextBelow] = [index, false];
    } else if (COMMENT.test(line) || (closing !== undefined && COMMENT.test(line.trim()))) {
      if (!hasTextBelow) length = index;
    } else if (/^(\s|- |[\]}]$)/.test(line) || line === '') {
      hasTextBelow ||= line.trim() !== '';
    } else break;
  }
  return length;
}

function yamlText(lines: readonly string[]): string | undefined {
  const value = parseYamlValue(lines);
  // Half a surrogate pair cannot be written as UTF-8.
  return typeof value === 'string' && !/\p{Surrogate}/u.test(value) ? value : undefined;
}

/** A no-break space at the start of a line is text. */
function unindented(line: string): string {
  return line.replace(/^[ \t]+/, '');
}

/** As YAML joins the lines of a plain value: with a space, or with a line break for each blank line. */
function fold(lines: readonly string[]): string {
  const joined = lines.map((line) => unindented(line).replace(/(?<![ \t])[ \t]+$/, '')).join('\n');
  return joined.replace(/\n+/g, (breaks) => breaks.slice(1) || ' ');
}

/** Quotes around the whole, with unescaped ones inside: `'It's quick'`, but not `"Fast" or "safe"`. */
function isQuotedLoosely(text: string): boolean {
  const [quote = ''] = text;
  if (!/["']/.test(quote) || text.length < 2 || !text.endsWith(quote)) return false;
  const next = text.indexOf(quote, 1);
  return /^(\s.\S|\w'\w)$/.test(text.slice(next - 1, next + 2));
}

export function descriptionText(lines: readonly string[]): string {
  const [first = '', ...rest] = lines;
  const isIndented = rest.every((line) => !/^\S/.test(line));
  if (BLOCK_HEADER.test(first.trim())) {
    const parsed = isIndented ? (yamlText(lines) ?? yamlText(lines.map(indentWithSpaces))) : undefined;
    // YAML takes a line with less indentation that starts with `#` for a comment.
    const last = rest.findLast((line) => line.trim())?.trim() ?? '';
    return (parsed?.includes(last) ? parsed : dedent(rest).join('\n')).trim();
  }
  const typed = [first, ...dedent(rest)].join('\n').trim();
  if (closingLine(lines) === lines.findLastIndex((line) => line.trim())) {
    const parsed = yamlText([first.trimStart(), ...rest.map((line) => ` ${unindented(line)}`)]);
    return (parsed ?? typed.replace(/^(["'])([^]*)\1$/, '$2')).trim();
  }
  if (isQuotedLoosely(typed)) return typed.slice(1, -1).trim();
  const isWrapped = isIndented && !rest.some((line) => /:(\s|$)/.test(line) || /^\s*[-*] /.test(line));
  return isWrapped ? fold(lines).trim() : typed;
}
