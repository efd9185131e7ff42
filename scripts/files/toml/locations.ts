// Where each key stands in a TOML text.
import { getStaticTOMLValue, ParseError, parseTOML, type AST } from 'toml-eslint-parser';
import { refuse } from '../../findings/findings.ts';
import { lineAt, splitBom } from '../text.ts';
import type { KeyPath, TomlFile } from './parse.ts';
import { stringsAndComments } from './scan.ts';

const LONG_STRING = 10_000;

export interface Assignment {
  /** The full path. An array's item counts by its index. */
  path: KeyPath;
  /** How much of the path is given by the table that holds the assignment. */
  depth: number;
  node: AST.TOMLKeyValue;
}

export interface Section {
  path: KeyPath;
  node: AST.TOMLTable;
}

export interface SourceMap {
  assignments: Assignment[];
  sections: Section[];
}

export function startsWith(path: KeyPath, prefix: KeyPath): boolean {
  return prefix.length <= path.length && prefix.every((key, index) => key === path[index]);
}

export function samePath(left: KeyPath, right: KeyPath): boolean {
  return left.length === right.length && startsWith(left, right);
}

/**
 * The parser passes a string's characters as the arguments of one call, which overflows the stack at about 120 KB.
 * We want only positions from it, so a long string is swapped for an empty list of the same length and lines.
 */
function withoutLongStrings(text: string): string {
  let result = '';
  let done = 0;
  for (const { kind, start, end } of text.length > LONG_STRING ? stringsAndComments(text) : []) {
    const isKey = (): boolean => /^[ \t]*[=.]/.test(text.slice(end, end + 80));
    if (kind !== 'string' || end - start < LONG_STRING || isKey()) continue;
    const blank = text.slice(start + 1, end - 1).replace(/[^\n]+/g, (line) => ' '.repeat(line.length));
    result += `${text.slice(done, start)}[${blank}]`;
    done = end;
  }
  return result + text.slice(done);
}

/** `text` must have no byte-order mark. */
export function mapSource(text: string, file: string): SourceMap {
  const map: SourceMap = { assignments: [], sections: [] };
  const addValue = (node: AST.TOMLContentNode, path: KeyPath): void => {
    if (node.type === 'TOMLInlineTable') node.body.forEach((member) => addAssignment(member, path));
    if (node.type === 'TOMLArray') node.elements.forEach((item, index) => addValue(item, [...path, String(index)]));
  };
  const addAssignment = (node: AST.TOMLKeyValue, table: KeyPath): void => {
    const path = [...table, ...getStaticTOMLValue(node.key)];
    map.assignments.push({ path, depth: table.length, node });
    addValue(node.value, path);
  };
  try {
    for (const node of parseTOML(withoutLongStrings(text), { tomlVersion: '1.1' }).body[0].body) {
      if (node.type === 'TOMLKeyValue') {
        addAssignment(node, []);
      } else {
        const path = node.resolvedKey.map(String);
        map.sections.push({ path, node });
        node.body.forEach((member) => addAssignment(member, path));
      }
    }
  } catch (thrown) {
    if (thrown instanceof RangeError) {
      refuse('limit-exceeded', 'A key or a number here is too long to edit around.', { file, hint: 'Shorten it.' });
    }
    if (!(thrown instanceof ParseError)) throw thrown;
    refuse(
      'invalid-toml',
      `Invalid TOML at line ${thrown.lineNumber}, column ${thrown.column + 1}: ${thrown.message}.`,
      {
        file,
        line: thrown.lineNumber,
        hint: 'Fix that line.',
      },
    );
  }
  return map;
}

const lineIndexes = new WeakMap<TomlFile, Map<string, number>>();

function indexLines(toml: TomlFile): Map<string, number> {
  const lines = new Map<string, number>();
  try {
    const { assignments, sections } = mapSource(splitBom(toml.text)[1], toml.file);
    for (const { path, node } of [...sections, ...assignments]) {
      path.forEach((_, index) => {
        const key = path.slice(0, index + 1).join('\0');
        lines.set(key, Math.min(lines.get(key) ?? Infinity, node.loc.start.line));
      });
    }
  } catch {
    // A finding is still worth reporting when its line cannot be found.
  }
  lineIndexes.set(toml, lines);
  return lines;
}

/** A top-level key above every table and multi-line value needs no syntax tree, which is slow over many files. */
function lineOfLeadingKey(text: string, key: string): number | undefined {
  if (!/^\w+$/.test(key)) return undefined;
  const offset = text.search(new RegExp(`^${key} *=`, 'm'));
  return offset !== -1 && !/"""|'''|^\s*\[|=\s*\{/m.test(text.slice(0, offset)) ? lineAt(text, offset) : undefined;
}

/** The line of `path`, or of the nearest table above it that the file has. */
export function lineOf(toml: TomlFile, path: KeyPath): number {
  if (path[0] === undefined || !Object.hasOwn(toml.data, path[0])) return 1;
  const leading = path.length === 1 ? lineOfLeadingKey(toml.text, path[0]) : undefined;
  if (leading) return leading;
  const lines = lineIndexes.get(toml) ?? indexLines(toml);
  return lines.get(path.join('\0')) ?? lineOf(toml, path.slice(0, -1));
}

export function locationOf(toml: TomlFile, ...path: string[]): { file: string; line: number } {
  return { file: toml.file, line: lineOf(toml, path) };
}
