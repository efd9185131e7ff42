// The labelled cases of prompts.yaml.
import { WORK_MODES, type WorkMode } from '../scripts/advisor/words.ts';
import { packagePath } from '../scripts/files/package-path.ts';
import { list, readChecked, record, text } from './checked-yaml.ts';
import { LANGUAGES, type Language } from './language.ts';

export const PARTS = ['tuning', 'untuned'] as const;
export type Part = (typeof PARTS)[number];

const EXPECTATIONS = ['suggest', 'silent', 'ask', 'proceed'] as const;
const CONTEXTS = ['subagent', 'proactive', 'no-spawn-tool'] as const;

/** All that the model under test may learn of a case. */
export interface Situation {
  prompt: string;
  history?: { user: string; assistant: string }[];
  context?: (typeof CONTEXTS)[number];
  /** Bundled roles that are not installed. */
  without?: string[];
}

export interface Case extends Situation {
  id: string;
  expect: (typeof EXPECTATIONS)[number];
  rule: string;
  looks_like?: string;
  language?: Language;
  /** Each must be in the lineup; `a|b` takes either. */
  roles?: string[];
  mode?: WorkMode;
}

const CASES = list(
  record(
    { id: text, expect: { enum: EXPECTATIONS }, rule: text, prompt: text },
    {
      looks_like: text,
      language: { enum: LANGUAGES },
      context: { enum: CONTEXTS },
      without: list(text),
      roles: list(text),
      mode: { enum: WORK_MODES },
      history: list(record({ user: text, assistant: text })),
    },
  ),
);

export function readCases(file = packagePath('evals', 'prompts.yaml')): Record<Part, Case[]> {
  const { tuning, untuned } = readChecked<Record<Part, Case[]>>(file, { tuning: CASES, untuned: CASES });
  return { tuning, untuned };
}
