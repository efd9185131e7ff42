// Edits TOML by source range, so that every other byte stays.
import type { AST } from 'toml-eslint-parser';
import { attempt, refuse } from '../../findings/findings.ts';
import {
  appendParagraph,
  endOfLine,
  insertLineAfter,
  removeLines,
  removeParagraph,
  splice,
  startOfLine,
} from '../splice.ts';
import { lineEnding, splitBom } from '../text.ts';
import { confirmEdits, editTable, sameValue, type TomlEdit } from './confirm.ts';
import { formatAssignment, formatDocument, formatKey, formatValue } from './format.ts';
import { lineOf, mapSource, samePath, startsWith, type SourceMap } from './locations.ts';
import { isTable, valueAt, type KeyPath, type TomlFile, type Value } from './parse.ts';

function insertInline(text: string, table: AST.TOMLInlineTable, member: string): string {
  const last = table.body.at(-1);
  const offset = last ? last.range[1] : table.range[0] + 1;
  return splice(text, offset, offset, last ? `, ${member}` : member);
}

function setValue(text: string, { assignments, sections }: SourceMap, path: KeyPath, value: Value): string {
  const enclosing = assignments.findLast((assignment) => startsWith(path, assignment.path));
  if (enclosing?.path.length === path.length) {
    return splice(text, ...enclosing.node.value.range, formatValue(value, path.at(-1)));
  }
  if (enclosing?.node.value.type === 'TOMLInlineTable') {
    return insertInline(text, enclosing.node.value, formatAssignment(path.slice(enclosing.path.length), value));
  }
  const parent = path.slice(0, -1);
  const sibling = assignments.findLast(
    (assignment) => assignment.depth <= parent.length && startsWith(assignment.path, parent),
  );
  if (sibling) {
    const indent = text.slice(startOfLine(text, sibling.node.range[0]), sibling.node.range[0]);
    return insertLineAfter(text, sibling.node.range[1], indent + formatAssignment(path.slice(sibling.depth), value));
  }
  const line = formatAssignment(path.slice(-1), value);
  if (parent.length === 0) return line + lineEnding(text) + text;
  const section = sections.find((candidate) => samePath(candidate.path, parent));
  if (section) return insertLineAfter(text, section.node.range[1], line);
  return appendParagraph(text, [`[${formatKey(parent)}]`, line]);
}

function removeInline(text: string, table: AST.TOMLInlineTable, member: AST.TOMLKeyValue): string {
  const [start, end] = member.range;
  const previousEnd = table.body[table.body.indexOf(member) - 1]?.range[1];
  if (previousEnd !== undefined && !text.slice(previousEnd, start).includes('#')) return splice(text, previousEnd, end);
  const comma = /^((?:\s|#[^\n]*\n)*),[ \t]*/.exec(text.slice(end, table.range[1]));
  return splice(text, start, end + (comma?.[0].length ?? 0), comma?.[1]);
}

/** Comments on lines of their own stay, as they may be about a neighbour. */
function removeSection(text: string, section: AST.TOMLTable): string {
  const emptied = section.body.reduceRight((rest, member) => removeLines(rest, ...member.range), text);
  return removeParagraph(emptied, section.range[0], endOfLine(emptied, section.range[0]));
}

/** Removes the last piece of `path` in the text: a table may be spread over many. Undefined when none is left. */
function removePiece(text: string, { assignments, sections }: SourceMap, path: KeyPath): string | undefined {
  const section = sections.findLast((candidate) => startsWith(candidate.path, path));
  if (section) return removeSection(text, section.node);
  const node = assignments.findLast((found) => found.depth < path.length && startsWith(found.path, path))?.node;
  if (!node) return undefined;
  return node.parent.type === 'TOMLInlineTable'
    ? removeInline(text, node.parent, node)
    : removeLines(text, ...node.range);
}

function renameKey(text: string, { assignments, sections }: SourceMap, path: KeyPath, name: string): string {
  const index = path.length - 1;
  return [...sections.map((section) => ({ ...section, depth: 0 })), ...assignments]
    .filter((found) => found.depth <= index && startsWith(found.path, path))
    .flatMap((found) => found.node.key.keys[index - found.depth] ?? [])
    .sort((left, right) => right.range[0] - left.range[0])
    .reduce((rest, key) => splice(rest, ...key.range, formatKey([name])), text);
}

function applyEdit(text: string, file: string, { path, value, renameTo }: TomlEdit): string {
  const map = mapSource(text, file);
  if (renameTo !== undefined) return renameKey(text, map, path, renameTo);
  if (value !== undefined) return setValue(text, map, path, value);
  const shorter = removePiece(text, map, path);
  return shorter === undefined ? text : applyEdit(shorter, file, { path });
}

function requireTables(toml: TomlFile, path: KeyPath): void {
  for (let length = 1; length < path.length; length += 1) {
    const prefix = path.slice(0, length);
    const value = valueAt(toml.data, prefix);
    if (value !== undefined && !isTable(value)) {
      refuse('not-a-table', `\`${formatKey(prefix)}\` is not a table, so it cannot hold \`${formatKey(path)}\`.`, {
        file: toml.file,
        line: lineOf(toml, prefix),
        hint: `Remove it, or write it as [${formatKey(prefix)}].`,
      });
    }
  }
}

export function newToml(file: string, edits: readonly TomlEdit[]): TomlFile {
  return confirmEdits({ file, text: '', data: {} }, edits, formatDocument(editTable({}, edits)));
}

/** Keys for one new table go at the end, which needs no syntax tree unless an inline table is in the way. */
function appendTable(toml: TomlFile, edits: readonly TomlEdit[]): TomlFile | undefined {
  const parent = edits[0]?.path.slice(0, -1) ?? [];
  const lines = edits.flatMap(({ path, value }) =>
    value !== undefined && samePath(path.slice(0, -1), parent) ? formatAssignment(path.slice(-1), value) : [],
  );
  if (lines.length < edits.length || valueAt(toml.data, parent) !== undefined) return undefined;
  const [bom, body] = splitBom(toml.text);
  return attempt([], () =>
    confirmEdits(toml, edits, bom + appendParagraph(body, [`[${formatKey(parent)}]`, ...lines])),
  );
}

export function editToml(toml: TomlFile, edits: readonly TomlEdit[]): TomlFile {
  const needed = edits.filter((edit) => edit.renameTo || !sameValue(valueAt(toml.data, edit.path), edit.value));
  if (needed.length === 0) return toml;
  for (const { path } of needed) requireTables(toml, path);
  const [bom, body] = splitBom(toml.text);
  return (
    appendTable(toml, needed) ??
    confirmEdits(toml, needed, bom + needed.reduce((text, edit) => applyEdit(text, toml.file, edit), body))
  );
}
