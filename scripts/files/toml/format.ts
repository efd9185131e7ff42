import { isTable, type KeyPath, type Table, type Value } from './parse.ts';

const SHORT_ESCAPES: Record<string, string> = { '\\': '\\\\', '"': '\\"', '\n': '\\n', '\r': '\\r', '\t': '\\t' };
const CONTROLS = /[\0-\x08\x0b-\x1f\x7f-\x9f]/g;

function escape(character: string): string {
  return SHORT_ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

function singleLine(text: string): string {
  return `"${text.replace(/[\\"\n\t]/g, escape).replace(CONTROLS, escape)}"`;
}

/** Line ends inside are always LF: parsers differ on what CRLF in a string means. */
function multiLine(text: string): string {
  const fitsLiteral = !text.includes("'''") && !text.endsWith("'") && text.search(CONTROLS) === -1;
  if (fitsLiteral && /\\|"""/.test(text)) return `'''\n${text}'''`;
  return `"""\n${text.replace(/\\|"(?="")|"$/g, escape).replace(CONTROLS, escape)}"""`;
}

export function formatKey(path: KeyPath): string {
  return path.map((key) => (/^[\w-]+$/.test(key) ? key : singleLine(key))).join('.');
}

function entriesOf(table: Table): [string, Value][] {
  return Object.entries(table).filter((entry): entry is [string, Value] => entry[1] !== undefined);
}

/** The right-hand side for `key`. Instructions are prose, so they get lines of their own even when short. */
export function formatValue(value: Value, key = ''): string {
  if (typeof value === 'string') {
    return value.includes('\n') || key.endsWith('instructions') ? multiLine(value) : singleLine(value);
  }
  if (Array.isArray(value)) return `[${value.map((item) => formatValue(item)).join(', ')}]`;
  if (value instanceof Date) return value.toISOString();
  if (isTable(value)) {
    const members = entriesOf(value).map(([name, member]) => formatAssignment([name], member));
    return members.length > 0 ? `{ ${members.join(', ')} }` : '{}';
  }
  if (typeof value !== 'number') return String(value);
  if (!Number.isFinite(value)) return String(value).replace('Infinity', 'inf').toLowerCase();
  return /^-?\d+$/.test(String(value)) ? `${value}.0` : String(value);
}

export function formatAssignment(path: KeyPath, value: Value): string {
  return `${formatKey(path)} = ${formatValue(value, path.at(-1))}`;
}

/** A whole new document, with a header for each table. */
export function formatDocument(table: Table, path: KeyPath = []): string {
  const entries = entriesOf(table);
  const lines = entries.filter(([, value]) => !isTable(value)).map(([key, value]) => formatAssignment([key], value));
  if (path.length > 0 && (lines.length > 0 || entries.length === 0)) lines.unshift(`\n[${formatKey(path)}]`);
  const tables = entries.map(([key, value]) => (isTable(value) ? formatDocument(value, [...path, key]) : ''));
  return lines.map((line) => `${line}\n`).join('') + tables.join('');
}
