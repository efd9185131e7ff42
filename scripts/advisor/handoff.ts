// One subagent's brief, as references/handoff-schema.md defines it.
import { error, Refusal, refuse, type Finding } from '../findings/findings.ts';
import { didYouMean, nearMisses } from '../findings/near-miss.ts';
import { foldWord, parseWorkMode, WORK_MODES, type WorkMode } from './words.ts';
import { readFields, type Field } from './yaml-fields.ts';

const FORMAT = 1;
const MAX_PATH_LENGTH = 1_000;

export const REQUIRED_FIELDS = [
  'goal',
  'success_criteria',
  'scope_in',
  'scope_out',
  'relevant_paths',
  'constraints',
  'deliverable',
  'write_policy',
  'open_questions',
] as const;
export const OPTIONAL_FIELDS = ['format', 'reader', 'role', 'task_name'] as const;
const FIELDS = [...REQUIRED_FIELDS, ...OPTIONAL_FIELDS];
export type FieldName = (typeof FIELDS)[number];

const MAY_BE_EMPTY: readonly FieldName[] = ['scope_out', 'relevant_paths', 'constraints', 'open_questions'];

/** Children read the same AGENTS.md as their parent, so without this line the gate would make them delegate again. */
export const SUBAGENT_LINE =
  'You are a subagent. This work is approved, so do it yourself, and neither suggest nor spawn agents.';

export const POLICY_RULES: Record<WorkMode, string> = {
  'read-only': 'Change no file, even if your sandbox allows it.',
  mixed: 'Explore, report the changes that you propose, and change no file until a later message approves them.',
  'write-capable':
    'You own relevant_paths: write there and nowhere else. You are not alone in this workspace, so never revert changes that are not yours.',
};

export interface Handoff {
  file: string;
  /** Where each field stands in the file. */
  lines: Partial<Record<FieldName, number>>;
  role?: string;
  taskName?: string;
  goal: string;
  successCriteria: string[];
  scopeIn: string[];
  scopeOut: string[];
  relevantPaths: string[];
  constraints: string[];
  deliverable: string;
  /** Only `write-capable` may write at once; `mixed` waits for a second approval. */
  writePolicy: WorkMode;
  openQuestions: string[];
}

type Fields = Map<FieldName, Field>;

function checkFormat(fields: readonly Field[], file: string): void {
  const field = fields.find(({ key }) => foldWord(key) === 'format');
  const format = field?.items?.join() ?? String(FORMAT);
  if (format === String(FORMAT)) return;
  const place = { file, line: field?.line };
  if (Number(format) > FORMAT) {
    refuse('newer-format', `This handoff has format ${format}; this rolecast reads format ${FORMAT}.`, {
      ...place,
      hint: 'Update rolecast.',
    });
  }
  refuse('invalid-handoff', `\`format\` is the version of the handoff schema: ${FORMAT}.`, {
    ...place,
    hint: 'Describe the form of the answer in `deliverable`.',
  });
}

function nameFields(fields: readonly Field[], file: string, findings: Finding[]): Fields {
  const named: Fields = new Map();
  const misspelt: string[] = [];
  const fault = (message: string, line: number, hint: string): number =>
    findings.push(error('invalid-handoff', message, { file, line, hint }));
  for (const field of fields) {
    const name = FIELDS.find((each) => foldWord(each) === foldWord(field.key));
    if (!name) {
      misspelt.push(...nearMisses(field.key, FIELDS));
      const hint = `${didYouMean(field.key, FIELDS)}The fields are: ${FIELDS.join(', ')}.`;
      fault(`A handoff has no field \`${field.key}\`.`, field.line, hint);
    } else if (named.has(name)) fault(`\`${name}\` appears twice.`, field.line, 'Merge the two.');
    else named.set(name, field);
  }
  for (const name of REQUIRED_FIELDS) {
    const field = named.get(name);
    const mayBeEmpty = MAY_BE_EMPTY.includes(name);
    const hint = mayBeEmpty ? `Add it; \`${name}: []\` says that there are none.` : 'See references/handoff-schema.md.';
    if (!field && !misspelt.includes(name)) fault(`\`${name}\` is missing.`, 1, hint);
    if (field?.items?.length === 0 && !mayBeEmpty) fault(`\`${name}\` is empty.`, field.line, hint);
  }
  return named;
}

/** The mode's own sentence may follow it, as in a handoff that was written to be sent without this script. */
function parsePolicy(text: string): WorkMode | undefined {
  const withoutRule = (mode: WorkMode): string => text.replace(POLICY_RULES[mode], '').replace(/[\s.,:;]{1,4}$/, '');
  return WORK_MODES.find((mode) => parseWorkMode(withoutRule(mode)) === mode);
}

function valueFaults(fields: Fields, file: string): Finding[] {
  const findings: Finding[] = [];
  const fault = (name: FieldName, message: string, hint: string): number =>
    findings.push(error('invalid-handoff', message, { file, line: fields.get(name)?.line, hint }));
  for (const name of ['role', 'task_name'] as const) {
    if ((fields.get(name)?.items?.length ?? 0) > 1) {
      fault(name, `\`${name}\` takes one value.`, 'Write one handoff for each subagent.');
    }
  }
  const policy = fields.get('write_policy')?.items?.join(', ');
  const mode = parsePolicy(policy ?? '');
  if (policy && !mode) {
    const hint = `${didYouMean(policy, WORK_MODES)}Valid values: ${WORK_MODES.join(', ')}.`;
    fault('write_policy', `\`write_policy\` cannot be "${policy}".`, hint);
  }
  const paths = fields.get('relevant_paths')?.items;
  if (mode && mode !== 'read-only' && paths?.length === 0) {
    fault('relevant_paths', 'A writer needs `relevant_paths`.', 'List the files or folders that it owns.');
  }
  if (paths?.some((path) => path.length > MAX_PATH_LENGTH)) {
    fault('relevant_paths', `A path may have ${MAX_PATH_LENGTH} characters at most.`, 'Give one path to a list item.');
    return findings;
  }
  // Such an item would match no other path, and so hide an overlap.
  for (const path of paths?.filter((each) => /[\0-\x1f]|[,;] |[，、].*[\\/]/.test(each.replace(/\{.*\}/, ''))) ?? []) {
    const hint =
      'Give one path to a list item, with no remarks, and write a backslash as `/`. Use `?` for a comma in a name.';
    fault('relevant_paths', `${JSON.stringify(path)} does not look like one path.`, hint);
  }
  return findings;
}

/** Throws a Refusal that has every fault of the file. */
export function readHandoff(file: string): Handoff {
  const findings: Finding[] = [];
  const read = readFields(file, findings);
  checkFormat(read, file);
  const fields = nameFields(read, file, findings);
  findings.push(...valueFaults(fields, file));
  const list = (name: FieldName): string[] => fields.get(name)?.items ?? [];
  const writePolicy = parsePolicy(list('write_policy').join(', '));
  if (findings.length > 0 || !writePolicy) throw new Refusal(findings);
  return {
    file,
    lines: Object.fromEntries([...fields].map(([name, { line }]) => [name, line])),
    role: list('role')[0],
    taskName: list('task_name')[0],
    goal: list('goal').join('\n'),
    successCriteria: list('success_criteria'),
    scopeIn: list('scope_in'),
    scopeOut: list('scope_out'),
    relevantPaths: list('relevant_paths'),
    constraints: list('constraints'),
    deliverable: list('deliverable').join('\n'),
    writePolicy,
    openQuestions: list('open_questions'),
  };
}

/** What the subagent reads. It says the rules that go with the write policy, so that no handoff can forget them. */
export function briefMessage(fields: Record<string, string | string[] | undefined>, policy: WorkMode): string {
  const text = (value: string): string => ` ${value.replaceAll('\n', '\n  ')}`;
  const list = (items: readonly string[]): string => items.map((item) => `\n-${text(item)}`).join('') || ' none';
  const all: typeof fields = { ...fields, write_policy: `${policy}. ${POLICY_RULES[policy]}` };
  const lines = REQUIRED_FIELDS.flatMap((name) => {
    const value = all[name];
    return value === undefined ? [] : `${name}:${typeof value === 'string' ? text(value) : list(value)}`;
  });
  return [SUBAGENT_LINE, ...lines].join('\n');
}

export function handoffMessage(handoff: Handoff): string {
  const fields = {
    goal: handoff.goal,
    success_criteria: handoff.successCriteria,
    scope_in: handoff.scopeIn,
    scope_out: handoff.scopeOut,
    relevant_paths: handoff.relevantPaths,
    constraints: handoff.constraints,
    deliverable: handoff.deliverable,
    open_questions: handoff.openQuestions,
  };
  return briefMessage(fields, handoff.writePolicy);
}
