import { AGENT_SETTINGS } from '../../codex/loader/config-schema.ts';

const MAX_LENGTH = 64;

/** Why a text cannot name a role. The name is also a file's name, on every system. */
export function nameProblem(name: string): string | undefined {
  if (Object.hasOwn(AGENT_SETTINGS, name)) return 'is a setting of [agents], and would stop Codex from starting';
  if (/[\\/]|^[.~]/.test(name)) return 'is a path';
  if (name.length > MAX_LENGTH) return `is longer than ${MAX_LENGTH} characters`;
  // A pattern over all of Unicode takes milliseconds to compile.
  const isPlain = /^\w([\w-]*\w)?$/.test(name);
  if (!isPlain && !/^[\p{L}\p{N}_](?:[\p{L}\p{M}\p{N}_. -]*[\p{L}\p{M}\p{N}_])?$/u.test(name)) {
    return 'must be letters and digits, with - or _ between them';
  }
  return /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(name) ? 'cannot be a file name on Windows' : undefined;
}
