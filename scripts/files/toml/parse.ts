import { parse, TomlError } from 'smol-toml';
import { refuse } from '../../findings/findings.ts';
import { LIMITS } from '../limits.ts';
import { decodeUtf8, splitBom } from '../text.ts';

/** Integers are bigints, so that `2` and `2.0` stay apart as they do in Codex. */
export type Value = string | bigint | number | boolean | Date | Value[] | Table;
export interface Table {
  [key: string]: Value | undefined;
}
export type KeyPath = readonly string[];

export interface TomlFile {
  file: string;
  text: string;
  data: Table;
}

export function isTable(value: unknown): value is Table {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

export function valueAt(table: Table | undefined, path: KeyPath): Value | undefined {
  let value: Value | undefined = table;
  for (const key of path) value = isTable(value) && Object.hasOwn(value, key) ? value[key] : undefined;
  return value;
}

export function tableAt(table: Table | undefined, ...path: string[]): Table {
  const value = valueAt(table, path);
  return isTable(value) ? value : {};
}

export function textAt(table: Table | undefined, ...path: string[]): string | undefined {
  const value = valueAt(table, path);
  return typeof value === 'string' ? value : undefined;
}

/** Tables merge key by key; any other value of `over` wins. */
export function mergeTables(base: Table, over: Table): Table {
  const merged: Table = Object.assign(Object.create(null), base);
  for (const [key, value] of Object.entries(over)) {
    const under = merged[key];
    merged[key] = isTable(under) && isTable(value) ? mergeTables(under, value) : value;
  }
  return merged;
}

function refuseNesting(file: string): never {
  return refuse('limit-exceeded', `Values are nested more than ${LIMITS.nesting} deep.`, {
    file,
    hint: 'Flatten them.',
  });
}

function checkValues(value: Value | undefined, file: string, depth: number): void {
  if (depth > LIMITS.nesting) refuseNesting(file);
  if (typeof value === 'bigint' && BigInt.asIntN(64, value) !== value) {
    refuse('invalid-toml', 'An integer does not fit in 64 bits.', { file, hint: 'Make it smaller, or quote it.' });
  }
  if (typeof value === 'object') for (const inner of Object.values(value)) checkValues(inner, file, depth + 1);
}

function syntaxHint(cause: string, line: string): string {
  if (/[\u201c\u201d\u2018\u2019]/.test(line)) return 'This line has curly quotes. TOML takes straight ones (" or \').';
  if (/[\u00a0\u3000\u200b]/.test(line)) return 'This line has a no-break, wide or zero-width space. Use a plain one.';
  if (/escape/.test(cause)) return "Double each backslash, or use a literal string ('…' or '''…''').";
  if (/redefine/.test(cause)) return 'This table or key appears twice. Merge the two.';
  return 'Fix that line. rolecast leaves the file alone until it parses.';
}

export function parseToml(text: string, file: string): TomlFile {
  const [, body] = splitBom(text);
  try {
    const data = parse(body, { integersAsBigInt: true, maxDepth: LIMITS.nesting }) as Table;
    checkValues(data, file, 0);
    return { file, text, data };
  } catch (thrown) {
    if (!(thrown instanceof TomlError)) throw thrown;
    // The rest of the library's message quotes the source, which may hold a secret.
    const cause = thrown.message.replace(/^Invalid TOML document: |\n[^]*/g, '');
    if (cause.includes('excessively nested')) refuseNesting(file);
    return refuse('invalid-toml', `Invalid TOML at line ${thrown.line}, column ${thrown.column}: ${cause}.`, {
      file,
      line: thrown.line,
      hint: syntaxHint(cause, body.split('\n')[thrown.line - 1] ?? ''),
    });
  }
}

export function parseTomlBytes(bytes: Buffer, file: string): TomlFile {
  return parseToml(decodeUtf8(bytes, file), file);
}
