import { stringify } from 'yaml';

export const BRIEF = {
  goal: 'Find the rounding faults.',
  success_criteria: ['Each has a line.'],
  scope_in: ['The diff'],
  scope_out: [],
  relevant_paths: ['src/'],
  constraints: [],
  deliverable: 'A list.',
  write_policy: 'read-only',
  open_questions: [],
};

export const handoffYaml = (fields = {}) => stringify({ ...BRIEF, ...fields });

const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');

/** The ways in which editors save one text. */
export const SAVED_AS = {
  'a byte-order mark': (text) => `\uFEFF${text}`,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'mixed line ends': (text) => text.replace('\n', '\r\n').replace(/\n$/, '\r\n'),
  'no final newline': (text) => text.trimEnd(),
  'UTF-16LE and CRLF': (text) => utf16(text.replaceAll('\n', '\r\n')),
  'UTF-16BE': (text) => utf16(text).swap16(),
};

/** A parent model for each of Codex's tool sets. */
export const TOOL_SETS = { newer: '', older: 'model = "gpt-5.5"\n' };
