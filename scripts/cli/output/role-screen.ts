// One role on one screen. The instructions get the rows that are left.
import stringWidth from 'string-width';
import wrapAnsi from 'wrap-ansi';
import type { Finding } from '../../findings/findings.ts';
import type { RoleDescription } from '../../roles/show/describe.ts';
import { ROUTES, type Route, type RouteName } from '../../roles/show/routes.ts';
import { commandLine } from '../../shell/command-line.ts';
import { shortPath } from './report.ts';
import { formatTable, printable } from './terminal.ts';

const COLUMNS = 80;
/** Of 24, so that the prompt fits too. */
const ROWS = 23;
const DESCRIPTION_ROWS = 2;
const MIN_INSTRUCTION_ROWS = 2;
const VALUE_COLUMNS = 20;

/** These have a row even where the role leaves them out, as each route then has its own default. */
const ALWAYS_SHOWN = {
  model: 'model',
  model_reasoning_effort: 'effort',
  sandbox_mode: 'sandbox',
  web_search: 'webSearch',
} as const;
const LABELS: Record<string, string> = {
  model_reasoning_effort: 'effort',
  sandbox_mode: 'sandbox',
  web_search: 'web search',
};

function wrap(text: string, columns = COLUMNS): string[] {
  return wrapAnsi(printable(text.replaceAll('\r\n', '\n').replaceAll('\t', '  ')), columns, { hard: true }).split('\n');
}

function clip(text: string, rows: number, columns = COLUMNS): string[] {
  const lines = wrap(text.replace(/\s+/g, ' '), columns);
  if (lines.length <= rows) return lines;
  const last = wrapAnsi(lines.slice(rows - 1, rows + 1).join(' '), columns - 1, { hard: true, wordWrap: false });
  return [...lines.slice(0, rows - 1), `${last.split('\n')[0]}…`];
}

function rowsOf(lines: readonly string[]): number {
  return lines.reduce((rows, line) => rows + Math.max(1, Math.ceil(stringWidth(line) / COLUMNS)), 0);
}

function cell(key: string, isSet: boolean, name: RouteName, route: Route): string {
  if (route.refusal !== null) return '-';
  if (isSet && !route.ignored.includes(key)) return 'holds';
  if (!Object.hasOwn(ALWAYS_SHOWN, key)) return 'IGNORED';
  const got = route[ALWAYS_SHOWN[key as keyof typeof ALWAYS_SHOWN]] ?? (name === 'run' ? 'your default' : "parent's");
  return isSet ? `NO: ${got}` : got;
}

function settingLines({ settings, routes }: RoleDescription, isFull: boolean): string[] {
  const keys = [...new Set([...Object.keys(ALWAYS_SHOWN), ...Object.keys(settings)])];
  const rows = keys.map((key) => {
    const value = settings[key];
    return [
      LABELS[key] ?? (isFull ? key : key.replace(/^sandbox_workspace_write\./, '')),
      value === undefined ? '-' : isFull ? value : clip(value, 1, VALUE_COLUMNS).join(''),
      ...ROUTES.map((name) => cell(key, value !== undefined, name, routes[name])),
    ];
  });
  return formatTable([['SETTING', 'ASKED', ...ROUTES.map((name) => name.toUpperCase())], ...rows]);
}

function routeNotes({ routes, hasRunRole }: RoleDescription): string[] {
  const refusals = [...new Set(ROUTES.flatMap((name) => routes[name].refusal ?? []))].flatMap((refusal) =>
    wrap(`Not through ${ROUTES.filter((name) => routes[name].refusal === refusal).join(' or ')}: ${refusal}`),
  );
  const isOffered = hasRunRole || routes.run_role.refusal !== null;
  return [...refusals, ...(isOffered ? [] : [`For run_role: ${commandLine('setup --enforce')}`])];
}

/** Whether the table says all that the finding does. */
export function isInTable({ code, message }: Finding): boolean {
  return code === 'ignored-key' && message.endsWith('in a spawned role.');
}

/** `above` is what is printed before it. */
export function roleScreen(
  role: RoleDescription,
  version: string,
  isFull: boolean,
  above: readonly string[],
): string[] {
  const { name, status, scope, file, description, instructions } = role;
  const head = [
    `${name}: ${status}, ${scope}${file === null ? '' : `, in ${shortPath(file)}`}`,
    ...(description === null ? [] : clip(description, isFull ? Infinity : DESCRIPTION_ROWS)),
    '',
    ...settingLines(role, isFull),
    `Predicted for Codex ${version}. To test it: ${commandLine('prove', name)}`,
    ...routeNotes(role),
    '',
  ];
  if (instructions === null) return [...head, 'It has no instructions in a role file.'];
  const title = `Instructions (${Buffer.byteLength(instructions)} bytes):`;
  if (isFull) return [...head, title, instructions.trimEnd()];
  const room = ROWS - rowsOf([...above, ...head, title]);
  // More than a screen of it is never shown, and wrapping is slow.
  const start = instructions.trim().slice(0, 2 * ROWS * COLUMNS);
  const lines = wrap(start, COLUMNS - 2).flatMap((line) => (line ? `  ${line}` : []));
  const isWhole = start === instructions.trim();
  if (isWhole && lines.length <= Math.max(room, MIN_INSTRUCTION_ROWS)) return [...head, title, ...lines];
  const more = `The rest: ${commandLine('show', name, { full: true })}`;
  return [...head, title, ...lines.slice(0, Math.max(room - rowsOf([more]), MIN_INSTRUCTION_ROWS)), more];
}
