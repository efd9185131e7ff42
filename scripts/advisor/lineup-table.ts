// The rows of references/role-lineups.md, with the user's own rows over them.
import { join } from 'node:path';
import { projectFolders, stateFolder, type Place } from '../codex/paths.ts';
import { packagePath } from '../files/package-path.ts';
import { readBytes } from '../files/read.ts';
import { decodeText, lineAt, readText } from '../files/text.ts';
import { error, refuse, type Finding } from '../findings/findings.ts';
import { didYouMean } from '../findings/near-miss.ts';
import { readTables, splitNames, type MarkdownTable } from './markdown-tables.ts';
import { foldWord, parseWorkMode, unwrap, WORK_MODES, type WorkMode } from './words.ts';

export const MAX_ROLES = 4;
const FORMAT = 1;
const MAX_LINES = 10_000;
const MAX_LINE_LENGTH = 2_000;
const FILE_NAME = 'role-lineups.md';
const HEADERS = '`| Shape | Lineup | Mode |` or `| Role | Capability | Reason | Stand-ins | Waits for |`';

export interface Source {
  file: string;
  line: number;
}

export interface ShapeRow extends Source {
  shape: string;
  roles: string[];
  mode: WorkMode;
}

export interface RoleRow extends Source {
  capability: string;
  reason: string;
  standIns: string[];
  /** Names of roles, or `all`. */
  waitsFor: string[];
}

export interface LineupTable {
  /** By folded name, as are the roles. */
  shapes: Map<string, ShapeRow>;
  roles: Map<string, RoleRow>;
  /** `name` is the folded shape or role that the bad row is about. */
  faults: { name: string; finding: Finding }[];
}

/** The cell below a header, by the header's folded name. */
type Cells = (column: string) => string;
type Fault = [message: string, hint: string];

const COLUMNS = {
  shape: { required: ['shape', 'lineup', 'mode'], optional: ['when'] },
  role: { required: ['role', 'capability'], optional: ['reason', 'stand-ins', 'waits-for'] },
};

function addShape(table: LineupTable, cell: Cells, source: Source): Fault | undefined {
  const shape = unwrap(cell('shape'));
  const roles = splitNames(cell('lineup'));
  const mode = parseWorkMode(cell('mode'));
  if (roles.length < 1 || roles.length > MAX_ROLES) {
    return [`A lineup has 1 to ${MAX_ROLES} roles; this has ${roles.length}.`, 'Separate the roles with commas.'];
  }
  if (new Set(roles.map(foldWord)).size < roles.length) return ['This lineup repeats a role.', 'Name each role once.'];
  if (!mode) {
    const hint = `${didYouMean(cell('mode'), WORK_MODES)}Valid values: ${WORK_MODES.join(', ')}.`;
    return [`The mode cannot be "${cell('mode')}".`, hint];
  }
  table.shapes.set(foldWord(shape), { ...source, shape, roles, mode });
  return undefined;
}

function addRole(table: LineupTable, cell: Cells, source: Source): Fault | undefined {
  const capability = unwrap(cell('capability'));
  if (!capability) return ['This role has no capability.', 'Say in a word or two what it is for.'];
  const [standIns, waitsFor] = [splitNames(cell('stand-ins')), splitNames(cell('waits-for')).map(foldWord)];
  table.roles.set(foldWord(cell('role')), { ...source, capability, reason: cell('reason'), standIns, waitsFor });
  return undefined;
}

function addRows(table: LineupTable, { header, rows }: MarkdownTable, file: string, seen: Map<string, number>): void {
  const report = (name: string, line: number, [message, hint]: Fault): number =>
    table.faults.push({ name, finding: error('invalid-row', message, { file, line, hint }) });
  const columns = header?.cells ?? [];
  const kind = (['shape', 'role'] as const).find((each) => COLUMNS[each].required.every((c) => columns.includes(c)));
  if (!kind) {
    const hint = `Put ${HEADERS} above it, then a line such as \`|---|---|---|\`.`;
    for (const { line, cells } of rows.length === 0 && header ? [header] : rows) {
      report(foldWord(cells[0] ?? ''), line, ['This row is not below a header that rolecast knows.', hint]);
    }
    return;
  }
  // Other columns are the user's own notes, unless they look like a typo for one of ours.
  const absent = COLUMNS[kind].optional.filter((column) => !columns.includes(column));
  const typo = absent.length > 0 ? columns.find((column) => didYouMean(column, absent)) : undefined;
  for (const { line, cells } of rows) {
    const cell: Cells = (column) => cells[columns.indexOf(column)] ?? '';
    const name = foldWord(cell(kind));
    const earlier = seen.get(`${kind} ${name}`);
    seen.set(`${kind} ${name}`, line);
    const isShort = COLUMNS[kind].required.some((column) => columns.indexOf(column) >= cells.length);
    let fault: Fault | undefined;
    if (isShort || cells.slice(columns.length).some(Boolean)) {
      const hint = 'Put one `|` between cells, and write `\\|` for one inside a cell.';
      fault = [`The header has ${columns.length} cells, and this row has ${cells.length}.`, hint];
    } else if (!name) fault = [`This row has no ${kind}.`, 'Fill in that cell.'];
    else if (earlier) fault = [`Line ${earlier} has this ${kind} already.`, 'Remove or rename one of the two.'];
    else if (typo) fault = [`The header of this row has a column "${typo}".`, didYouMean(typo, absent).trim()];
    else fault = (kind === 'shape' ? addShape : addRole)(table, cell, { file, line });
    if (fault) report(name || foldWord(cells[0] ?? ''), line, fault);
  }
}

function addFile(table: LineupTable, text: string, file: string): void {
  const lines = text.split('\n', MAX_LINES + 1);
  const over = lines.findIndex((line, index) => index === MAX_LINES || line.length > MAX_LINE_LENGTH);
  if (over >= 0) {
    const message = `A lineup table may have ${MAX_LINES} lines of ${MAX_LINE_LENGTH} characters at most.`;
    refuse('limit-exceeded', message, { file, line: over + 1, hint: 'Shorten it.' });
  }
  const format = /<!-- *format (\d+)/.exec(text);
  if (format && Number(format[1]) > FORMAT) {
    refuse('newer-format', `This table has format ${format[1]}; this rolecast reads format ${FORMAT}.`, {
      file,
      line: lineAt(text, format.index),
      hint: 'Update rolecast.',
    });
  }
  const seen = new Map<string, number>();
  const tables = readTables(text, file, Object.keys(COLUMNS));
  for (const each of tables) addRows(table, each, file, seen);
  if (tables.length === 0 && text.replace(/<!--[^]*?-->|^#.*/gm, '').trim() !== '') {
    const detail = { file, line: 1, hint: `Write the rows as a Markdown table, below ${HEADERS}.` };
    table.faults.push({ name: '', finding: error('invalid-row', 'This file has no table.', detail) });
  }
}

/** A typo in `Waits for` would otherwise silently start a role early. */
function checkWaits(table: LineupTable): void {
  const inLineups = [...table.shapes.values()].flatMap(({ roles }) => roles.map(foldWord));
  const known = new Set(['all', ...table.roles.keys(), ...inLineups, ...table.faults.map(({ name }) => name)]);
  for (const [name, { waitsFor, file, line }] of table.roles) {
    const unknown = waitsFor.find((each) => !known.has(each));
    if (!unknown) continue;
    const hint = 'Name a role of a lineup, or write `all`.';
    const finding = error('invalid-row', `This role waits for "${unknown}", which is in no row.`, { file, line, hint });
    table.faults.push({ name, finding });
  }
}

export function ownTableFile(codexFolder: string): string {
  return join(stateFolder(codexFolder), FILE_NAME);
}

/** Later files win row by row: the skill's, the user's, then the project's from its root down. */
export function readLineupTable({ codexHome, cwd }: Place): LineupTable {
  const table: LineupTable = { shapes: new Map(), roles: new Map(), faults: [] };
  const bundled = packagePath('references', FILE_NAME);
  addFile(table, readText(bundled), bundled);
  const folders = new Set([codexHome, ...projectFolders(cwd).map((folder) => join(folder, '.codex'))]);
  for (const file of [...folders].map(ownTableFile)) {
    const bytes = readBytes(file);
    if (bytes) addFile(table, decodeText(bytes, file), file);
  }
  checkWaits(table);
  return table;
}
