// What each agent was told, did and said, in a file of its own. Codex keeps the full record.
import { appendFileSync, closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import type { Agent } from '../rules/state.ts';
import { crewFile } from './folder.ts';

const TAIL_BYTES = 64 * 1024;

/** By id: names may differ only in case, or be ones that Windows reserves. */
function outputFile(codexHome: string, { id }: Agent): string {
  return join(crewFile(codexHome, 'output'), `${id}.log`);
}

export function appendOutput(codexHome: string, agent: Agent, text: string): void {
  try {
    appendFileSync(outputFile(codexHome, agent), `${text.trimEnd()}\n`, { mode: 0o600 });
  } catch {
    // Nothing depends on this copy. A full disk is reported when the state is next saved.
  }
}

export function readOutput(codexHome: string, agent: Agent): string {
  const file = outputFile(codexHome, agent);
  if (!existsSync(file)) return '';
  const descriptor = openSync(file, 'r');
  try {
    const start = Math.max(0, fstatSync(descriptor).size - TAIL_BYTES);
    const buffer = Buffer.alloc(TAIL_BYTES);
    const text = buffer.toString('utf8', 0, readSync(descriptor, buffer, 0, TAIL_BYTES, start));
    return start > 0 ? `…${text.replace(/^\uFFFD+/, '')}` : text;
  } finally {
    closeSync(descriptor);
  }
}
