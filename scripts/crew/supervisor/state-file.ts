// Reads and writes state.json.
import { existsSync, readFileSync } from 'node:fs';
import * as v from 'valibot';
import { writePrivateFile } from '../../files/durable.ts';
import { refuseUnreadable } from '../../files/read.ts';
import { decodeText } from '../../files/text.ts';
import { refuse } from '../../findings/findings.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { FORMAT, StateSchema, type State } from '../rules/state.ts';

function refuseDamaged(file: string, cause: string): never {
  return refuse('damaged-state', `The crew's state cannot be read: ${cause}.`, {
    file,
    hint: `Fix it, or set it aside with ${inlineCommand('crew start --fresh')}.`,
  });
}

/** Format 2 only adds optional fields. A rolecast that reads format 1 would drop them, and the pause with them. */
function migrate(data: { format?: unknown } | null): unknown {
  return data?.format === 1 ? { ...data, format: 2 } : data;
}

export function readState(file: string): State | undefined {
  if (!existsSync(file)) return undefined;
  let bytes: Buffer;
  let data: { format?: unknown } | null;
  try {
    // Not with readBytes: a state that we could write must never be too large to read.
    bytes = readFileSync(file);
  } catch (thrown) {
    return refuseUnreadable(file, thrown);
  }
  try {
    data = JSON.parse(decodeText(bytes, file));
  } catch {
    return refuseDamaged(file, 'it is not JSON');
  }
  if (typeof data?.format === 'number' && data.format > FORMAT) {
    const message = `This state has format ${data.format}; this rolecast reads up to format ${FORMAT}.`;
    refuse('newer-format', message, { file, hint: 'Update rolecast.' });
  }
  const { success, output, issues } = v.safeParse(StateSchema, migrate(data));
  return success ? output : refuseDamaged(file, `\`${v.getDotPath(issues[0]) ?? 'format'}\` is missing or wrong`);
}

export function writeState(file: string, state: State): void {
  writePrivateFile(file, JSON.stringify(state));
}
