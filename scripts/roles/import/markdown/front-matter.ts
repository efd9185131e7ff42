// Reads front matter one field at a time, so that a field that is not YAML spoils no other.
import { isTable } from '../../../files/toml/parse.ts';
import { descriptionLength, descriptionText } from './description.ts';
import { keyLine } from './keys.ts';
import { dedent, indentWithSpaces, parseYaml, parseYamlValue } from './yaml.ts';

const MAX_CHARACTERS = 256 * 1024;
/** Enough of front matter that cannot be read to tell whether it is an agent's. */
const GLIMPSE_CHARACTERS = 2000;

export interface Field {
  value: unknown;
  line: number;
}

export interface MarkdownFile {
  fields: Map<string, Field>;
  body: string;
  bodyLine: number;
  /** The first line of the description that has the form of a field. */
  doubtfulLine?: number;
  /** Why the file cannot be imported. */
  fault?: { message: string; line: number; hint: string };
}

function fieldValue(key: string, lines: readonly string[]): unknown {
  const typed = lines.join('\n').trim();
  if (/^\w[\w ,./-]*$/.test(typed)) return typed;
  const repaired = lines.map((line) =>
    indentWithSpaces(line)
      .replace(/(?<=^|[\s[{,])[“‘]([^“”‘’]*)[”’](?=$|[\s\]},:])/g, (_, text: string) => JSON.stringify(text))
      .replace(/^( +)\*:/, '$1"*":'),
  );
  const value = parseYamlValue(repaired);
  if (key !== 'name') return value === undefined ? typed : value;
  // A name is text whatever it looks like, and `#1` in it is no comment.
  const isWhole = typeof value === 'string' && !/\p{Surrogate}/u.test(value) && !/^[!&]|^[^"'“‘].* #\d/.test(typed);
  return isWhole || value === null ? value : typed;
}

function readFields(lines: readonly string[], firstLine: number): Omit<MarkdownFile, 'body' | 'bodyLine'> {
  const fields = new Map<string, Field>();
  let doubtfulLine: number | undefined;
  let whole: { value: unknown } | undefined;
  const parseWhole = (): unknown => (whole ??= { value: parseYaml(lines.join('\n')) }).value;

  for (let index = 0; index < lines.length;) {
    const start = keyLine(lines[index] ?? '');
    const line = firstLine + index;
    index += 1;
    if (!start) continue;
    const { key } = start;
    if (fields.has(key) && (key === 'name' || key === 'description')) {
      return { fields, fault: { message: `\`${key}\` is given twice.`, line, hint: 'Remove one, or indent it.' } };
    }
    let end = index;
    if (key === 'description') end += descriptionLength([start.rest, ...lines.slice(index)]) - 1;
    else while (end < lines.length && !keyLine(lines[end] ?? '')) end += 1;
    const own = [start.rest.trimStart(), ...lines.slice(index, end)];
    const doubtful = own.findIndex((each, at) => at > 0 && keyLine(each));
    if (doubtful > 0) doubtfulLine = line + doubtful;
    // An alias needs the rest of the document.
    const document = /^\*[\w-]+$/.test(start.rest.trim()) ? parseWhole() : undefined;
    const value = isTable(document)
      ? document[key]
      : key === 'description'
        ? descriptionText(own)
        : fieldValue(key, own);
    fields.set(key, { value, line });
    index = end;
  }
  if (fields.size === 0) {
    // JSON, or the list of remote agents that Gemini CLI takes.
    const [document] = [parseWhole()].flat();
    for (const [key, value] of isTable(document) ? Object.entries(document) : [])
      fields.set(key, { value, line: firstLine });
  }
  return { fields, doubtfulLine };
}

/** Undefined where the text has no front matter. */
export function parseMarkdown(text: string): MarkdownFile | undefined {
  const [opening] = /^\s*---[ \t]*\r?\n/.exec(text) ?? [];
  if (opening === undefined) return undefined;
  const firstLine = opening.split('\n').length;
  const rest = text.slice(opening.length);
  const closing = /(?<=^|\n)---[ \t]*(?:\r?\n|$)/.exec(rest);
  if (!closing || closing.index > MAX_CHARACTERS) {
    const message = `The front matter is ${closing ? `over ${MAX_CHARACTERS / 1024} KiB` : 'never closed'}.`;
    const { fields } = readFields(rest.slice(0, GLIMPSE_CHARACTERS).split(/\r?\n/), firstLine);
    const fault = { message, line: firstLine - 1, hint: 'End it with a line of `---`, above the prompt.' };
    return { fields, body: '', bodyLine: firstLine, fault };
  }
  const lines = rest.slice(0, closing.index).split(/\r?\n/);
  const below = rest.slice(closing.index + closing[0].length);
  const blank = /^\s*\n/.exec(below)?.[0] ?? '';
  return {
    ...readFields(dedent(lines), firstLine),
    body: below.slice(blank.length),
    bodyLine: firstLine + lines.length + blank.split('\n').length - 1,
  };
}

export function valueOf({ fields }: MarkdownFile, key: string): unknown {
  return fields.get(key)?.value;
}

/** Undefined for a blank value, and for one that is not text. */
export function textOf(markdown: MarkdownFile, key: string): string | undefined {
  const value = valueOf(markdown, key);
  return (typeof value === 'string' && value.trim()) || undefined;
}

export function isTrue(markdown: MarkdownFile, key: string): boolean {
  return textOf(markdown, key)?.toLowerCase() === 'true';
}

export function hasAny({ fields }: MarkdownFile, keys: readonly string[]): boolean {
  return keys.some((key) => fields.has(key));
}
