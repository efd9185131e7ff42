import { AGENT_SETTINGS } from '../../codex/loader/config-schema.ts';

const MAX_LENGTH = 64;
/** File systems take 255, and a backup adds a prefix. */
const MAX_FILE_NAME_BYTES = 200;

export function canDeclare(name: string): boolean {
  return !Object.hasOwn(AGENT_SETTINGS, name);
}

/** Why a text cannot name a new role. A name that passes is also a file's name, on every system. */
export function nameProblem(name: string): string | undefined {
  if (!canDeclare(name)) return 'is a setting of [agents], and would stop Codex from starting';
  if (/[\\/]|^[.~]/.test(name)) return 'is a path';
  if (name.length > MAX_LENGTH) return `is longer than ${MAX_LENGTH} characters`;
  // A pattern over all of Unicode takes milliseconds to compile.
  const isPlain = /^\w([\w-]*\w)?$/.test(name);
  if (!isPlain && !/^[\p{L}\p{N}_](?:[\p{L}\p{M}\p{N}_. -]*[\p{L}\p{M}\p{N}_])?$/u.test(name)) {
    return 'must be letters and digits, with - or _ between them';
  }
  return /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(name) ? 'cannot be a file name on Windows' : undefined;
}

/** An imported role may have any name. The digest keeps `C# Helper` and `C++ Helper` apart. */
export function roleFileName(name: string): string {
  const isSafe = !nameProblem(name) && name !== 'config' && Buffer.byteLength(name) <= MAX_FILE_NAME_BYTES;
  if (isSafe) return `${name}.toml`;
  // Loading node:crypto takes milliseconds, and few names need it.
  const digest = process.getBuiltinModule('node:crypto').hash('sha256', name);
  const words = name.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ['role'];
  return `${[...words.join('-')].slice(0, 40).join('')}-${digest.slice(0, 6)}.toml`;
}

/** The same for texts that macOS or Windows take for one file name. */
export function foldCase(text: string): string {
  return text.normalize().toLowerCase();
}
