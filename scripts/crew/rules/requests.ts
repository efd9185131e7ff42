// What the API and the agents' tools accept. The descriptions are what a model reads.
import * as v from 'valibot';
import { error, Refusal } from '../../findings/findings.ts';
import { didYouMean } from '../../findings/near-miss.ts';

/** Half of what Codex takes in one turn, which leaves room for what goes with it. */
export const MAX_TEXT = 500_000;
const MAX_LIST = 1000;
const MAX_SECONDS = 366 * 86_400;
const MIN_PERIOD_NS = 100_000_000n;
/** In 1973. Anything earlier is a time in seconds, milliseconds or microseconds. */
const MIN_TIMESTAMP_NS = 10n ** 17n;
const FAULTS_SHOWN = 10;

const anyText = v.pipe(v.string('must be text'), v.maxLength(MAX_TEXT, `is over ${MAX_TEXT} characters`));
const text = v.pipe(anyText, v.regex(/\S/, 'is empty'));
const shortText = v.pipe(text, v.maxLength(2000, 'is over 2000 characters'));
const flag = v.boolean('must be true or false');
const NAME_RULE = 'must be 1 to 64 ASCII letters, digits, - or _, and start with a letter or digit';
export const Name = v.pipe(v.string(NAME_RULE), v.regex(/^[A-Za-z0-9][\w-]{0,63}$/, NAME_RULE));

function listOf<Item extends v.GenericSchema>(
  item: Item,
): v.GenericSchema<v.InferInput<Item>[], v.InferOutput<Item>[]> {
  return v.pipe(v.array(item, 'must be a list'), v.maxLength(MAX_LIST, `has over ${MAX_LIST} items`));
}

function described<Schema extends v.GenericSchema>(schema: Schema, description: string): Schema {
  return v.pipe(schema, v.description(description)) as unknown as Schema;
}

const WHOLE = 'must be a whole number above 0';
const positive = v.pipe(v.number(WHOLE), v.integer(WHOLE), v.minValue(1, WHOLE));
const seconds = v.pipe(
  v.number('must be a number'),
  v.minValue(0, 'is negative'),
  v.maxValue(MAX_SECONDS, 'is over a year'),
);
/** The body's parser gives a bigint for an integer that a double cannot hold. */
const nanoseconds = v.pipe(
  v.custom<bigint | number | string>(
    (value) =>
      Number.isSafeInteger(value) ||
      typeof value === 'bigint' ||
      (typeof value === 'string' && /^\d{1,20}$/.test(value)),
    'must be a whole number of nanoseconds, written out in digits',
  ),
  v.transform((value) => BigInt(value)),
  v.check((value) => value === BigInt.asUintN(64, value), 'must be from 0 to 2^64 - 1'),
);

const assignment = {
  name: described(Name, 'Unique in the crew.'),
  task: described(text, 'All that the agent needs to know: it sees nothing of your conversation.'),
  role: v.nullish(described(shortText, 'From crew_roles. Leave it out for a general agent.')),
  depends_on: v.nullish(described(listOf(Name), 'Agents that must complete first. It is given their summaries.')),
  writes: v.nullish(
    described(listOf(shortText), 'Project folders (not files) that it may write in; "." is all. Empty: read-only.'),
  ),
};

export const AssignmentRequest = v.strictObject(assignment);
export type AssignmentRequest = v.InferOutput<typeof AssignmentRequest>;
export const SpawnRequest = v.strictObject({ ...assignment, parent: v.nullish(Name) });
export const PlanRequest = v.strictObject({
  agents: v.pipe(listOf(AssignmentRequest), v.minLength(1, 'is empty')),
});
export const SendRequest = v.strictObject({
  text: anyText,
  enter: v.nullish(flag, true),
  interrupt: v.nullish(flag, false),
});
export const ProjectRequest = v.strictObject({ name: shortText });
export const GoalRequest = v.strictObject({ goal: text, approve: v.nullish(flag, false) });
export const RejectRequest = v.strictObject({ feedback: v.nullish(text) });
export const LimitsRequest = v.partial(
  v.strictObject({ active: positive, agents: positive, depth: positive, tokens: positive }),
);
export const EventRequest = v.strictObject({
  sender: Name,
  receiver: Name,
  payload: text,
  timestamp: v.nullish(
    v.pipe(
      nanoseconds,
      v.check((value) => value === 0n || value >= MIN_TIMESTAMP_NS, 'is too small to be nanoseconds since 1970'),
    ),
  ),
  recurring_ns: v.nullish(
    v.pipe(
      nanoseconds,
      v.check((value) => value === 0n || value >= MIN_PERIOD_NS, `must be at least ${MIN_PERIOD_NS} (0.1 s)`),
    ),
  ),
});

export const MessageRequest = v.strictObject({
  to: described(Name, 'An agent, or your own name for a wake-up.'),
  text,
  after_seconds: v.nullish(described(seconds, 'Deliver it this much later.')),
  every_seconds: v.nullish(
    described(v.pipe(seconds, v.minValue(1, 'must be at least 1')), 'Repeat it at this interval.'),
  ),
});
export const WaitRequest = v.strictObject({ names: listOf(Name) });
export const ReportRequest = v.strictObject({ status: shortText });
export const LookRequest = v.strictObject({ name: v.nullish(Name) });
export const KillRequest = v.strictObject({ name: Name });
export const CancelRequest = v.strictObject({ id: positive });
export const EmptyRequest = v.strictObject({});

function faultOf(issue: v.BaseIssue<unknown>, subject: string): string {
  const path = v.getDotPath(issue);
  const where = path ? `\`${path}\`` : subject;
  if (issue.type !== 'strict_object') return `${where} ${issue.message}.`;
  if (issue.expected === 'never') return `There is no field ${where}.`;
  return `${where} ${issue.expected === 'Object' ? 'must be a JSON object' : 'is missing'}.`;
}

export function parseRequest<Schema extends v.GenericSchema>(
  schema: Schema,
  input: unknown,
  subject = 'The request',
): v.InferOutput<Schema> {
  const { success, output, issues } = v.safeParse(schema, input, { abortPipeEarly: true });
  if (success) return output;
  const fields = Object.keys((schema as { entries?: object }).entries ?? {});
  const hintFor = (issue: v.BaseIssue<unknown>): string | undefined =>
    issue.type === 'strict_object' && fields.length > 0
      ? `${issue.expected === 'never' ? didYouMean(String(issue.input), fields) : ''}The fields are: ${fields.join(', ')}.`
      : undefined;
  throw new Refusal(
    issues
      .slice(0, FAULTS_SHOWN)
      .map((issue) => error('invalid-request', faultOf(issue, subject), { hint: hintFor(issue) })),
  );
}
