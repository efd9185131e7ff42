// A second parser, which took no part in an edit, confirms that only the intended keys changed.
import { attempt, refuse } from '../../findings/findings.ts';
import { isTable, parseToml, type KeyPath, type Table, type TomlFile, type Value } from './parse.ts';

/** Sets `path` to `value`, or renames its last key. With neither, removes it. */
export interface TomlEdit {
  path: KeyPath;
  value?: Value;
  renameTo?: string;
}

export function sameValue(left: Value | undefined, right: Value | undefined): boolean {
  if (typeof left !== 'object' || typeof right !== 'object') return Object.is(left, right);
  if (left instanceof Date || right instanceof Date) return JSON.stringify(left) === JSON.stringify(right);
  const entries = Object.entries(left);
  return (
    Array.isArray(left) === Array.isArray(right) &&
    entries.length === Object.keys(right).length &&
    entries.every(([key, value]) => Object.hasOwn(right, key) && sameValue(value, (right as Table)[key]))
  );
}

/** Also drops the tables that a removal leaves empty: whether those remain depends on how the file spells them. */
function withEdit(table: Table, edit: TomlEdit): Table {
  const [key = '', ...rest] = edit.path;
  const copy: Table = Object.assign(Object.create(null), table);
  const current = copy[key];
  let next = edit.value;
  if (rest.length > 0) {
    const inner = withEdit(isTable(current) ? current : {}, { ...edit, path: rest });
    next = Object.keys(inner).length > 0 ? inner : undefined;
  } else if (edit.renameTo !== undefined) {
    copy[edit.renameTo] = current;
  }
  if (next === undefined) delete copy[key];
  else copy[key] = next;
  return copy;
}

export function editTable(table: Table, edits: readonly TomlEdit[]): Table {
  return edits.reduce(withEdit, table);
}

export function confirmEdits(before: TomlFile, edits: readonly TomlEdit[], text: string): TomlFile {
  const after = attempt([], () => parseToml(text, before.file));
  const emptyParents = edits
    .filter((edit) => edit.value === undefined && edit.renameTo === undefined)
    .map(({ path }) => ({ path: [...path.slice(0, -1), '\0'] }));
  const expected = editTable(before.data, [...edits, ...emptyParents]);
  if (after && sameValue(editTable(after.data, emptyParents), expected)) return after;
  return refuse('unsafe-edit', 'The edit would have changed more than was meant, so nothing was written.', {
    file: before.file,
    hint: 'Make this change by hand, and please report the layout of the file.',
  });
}
