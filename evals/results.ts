// Replies on file: one YAML file for each part, which says how they were got.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ensureDirSync } from 'fs-extra/esm';
import { stringify } from 'yaml';
import type { Part } from './cases.ts';
import { list, readChecked, record, text } from './checked-yaml.ts';

export interface Reply {
  /** Tool calls before the message, each as `tool: argument`. */
  before: string[];
  message: string;
  /** Tool calls that follow it in the same turn. */
  after: string[];
}

export interface Results {
  model: string;
  inside_codex: boolean;
  /** The fingerprint of the text that the model was given. */
  skill: string;
  /** The ids of the cases that were left out on purpose. */
  not_run?: string[];
  /** By the id of the case. */
  replies: Record<string, Reply>;
}

export function repliesFile(folder: string, part: Part): string {
  return join(folder, `${part}-replies.yaml`);
}

export function readResults(folder: string, part: Part): Results {
  const reply = record({ before: list(text), message: { type: 'string' }, after: list(text) });
  return readChecked(
    repliesFile(folder, part),
    {
      model: text,
      inside_codex: { type: 'boolean' },
      skill: text,
      replies: { type: 'object', additionalProperties: reply },
    },
    { not_run: list(text) },
  );
}

export function writeResults(folder: string, part: Part, results: Results): void {
  ensureDirSync(folder);
  writeFileSync(repliesFile(folder, part), stringify({ format: 1, ...results }, { lineWidth: 0 }));
}
