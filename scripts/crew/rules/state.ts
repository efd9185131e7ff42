// Everything that a crew knows, as state.json holds it. docs/crew.md describes the format.
import * as v from 'valibot';
import { FILE_ACCESS } from '../../codex/file-rules.ts';
import { WEB_SEARCH_MODES } from '../../codex/loader/config-schema.ts';
import { LEAST_ACCESS, type Access } from '../../runner/access.ts';

export const FORMAT = 2;
export const DISPATCHER = 'dispatcher';
export const USER = 'user';
export const SUPERVISOR = 'supervisor';

const LATEST_DATE_MS = 8.64e15;
const texts = v.array(v.string());
const optionalId = v.optional(v.number());
/** As digits, since a JSON number would be rounded. */
const nanoseconds = v.pipe(v.string(), v.digits());

const AccessSchema: v.GenericSchema<Access> = v.object({
  writable: texts,
  extraRoots: texts,
  network: v.boolean(),
  webSearch: v.picklist(WEB_SEARCH_MODES),
  mcpServers: v.record(v.string(), v.string()),
  featuresOff: texts,
  fileLimits: v.optional(
    v.array(v.object({ path: v.string(), access: v.picklist(FILE_ACCESS), glob: v.optional(v.boolean()) })),
  ),
});

const MessageSchema = v.object({
  id: v.number(),
  from: v.string(),
  text: v.string(),
  project: optionalId,
  /** An agent's first message, which waits for its dependencies. */
  begins: v.optional(v.boolean()),
  /** The recurring event that this is one firing of. */
  tickOf: optionalId,
  /** It was in a turn that was cut off. */
  repeated: v.optional(v.boolean()),
  /** The thread's history has it whole, from a turn that failed. */
  recorded: v.optional(v.boolean()),
});

const RetrySchema = v.object({
  usageLimit: v.boolean(),
  /** In a row, with no response from the model between them. */
  failures: v.number(),
  cause: v.string(),
  /** When the wait ends, in milliseconds since 1970. Absent once it has. */
  at: v.optional(v.pipe(v.number(), v.minValue(0), v.maxValue(LATEST_DATE_MS))),
});

const AssignmentSchema = v.object({
  name: v.string(),
  role: v.string(),
  task: v.string(),
  dependsOn: texts,
  access: AccessSchema,
});

const AgentSchema = v.object({
  ...AssignmentSchema.entries,
  id: v.number(),
  parent: v.nullable(v.string()),
  project: optionalId,
  phase: v.picklist(['open', 'done', 'failed', 'killed']),
  waitsFor: texts,
  inbox: v.array(MessageSchema),
  /** The input of the turn under way. It stays here until the turn ends, so that a crash loses none. */
  turn: v.array(MessageSchema),
  /** Text sent with `enter: false`. */
  draft: v.string(),
  reminded: v.boolean(),
  threadId: v.optional(v.string()),
  tokens: v.number(),
  /** The thread's own count when it last reported. */
  threadTokens: v.number(),
  report: v.string(),
  summary: v.string(),
  lastOutput: v.string(),
  /** What it said last, for when it ends with the marker alone. */
  lastWords: v.optional(v.string()),
  retry: v.optional(RetrySchema),
  activeAt: v.number(),
});

const ProjectSchema = v.object({
  id: v.number(),
  name: v.string(),
  goal: v.optional(v.string()),
  status: v.picklist(['noted', 'planning', 'proposed', 'running', 'done', 'unplanned', 'rejected', 'failed']),
  preapproved: v.boolean(),
  /** The latest. */
  plan: v.array(AssignmentSchema),
  result: v.string(),
});

const EventSchema = v.object({
  id: v.number(),
  sender: v.string(),
  receiver: v.string(),
  payload: v.string(),
  timestamp: nanoseconds,
  recurringNs: v.optional(nanoseconds),
  /** Scheduled through a tool. It ends with the work that it was for. */
  byAgent: v.boolean(),
  project: optionalId,
});

export const StateSchema = v.object({
  format: v.literal(FORMAT),
  cwd: v.string(),
  lastId: v.number(),
  lastProjectId: v.number(),
  limits: v.object({ active: v.number(), agents: v.number(), depth: v.number(), tokens: v.number() }),
  agents: v.pipe(
    v.array(AgentSchema),
    v.check((agents) => agents[0]?.name === DISPATCHER),
  ),
  projects: v.array(ProjectSchema),
  events: v.array(EventSchema),
});

export type Message = v.InferOutput<typeof MessageSchema>;
export type Retry = v.InferOutput<typeof RetrySchema>;
export type Assignment = v.InferOutput<typeof AssignmentSchema>;
export type Agent = v.InferOutput<typeof AgentSchema>;
export type Project = v.InferOutput<typeof ProjectSchema>;
export type CrewEvent = v.InferOutput<typeof EventSchema>;
export type State = v.InferOutput<typeof StateSchema>;
export type Limits = State['limits'];

export const DEFAULT_LIMITS: Limits = { active: 4, agents: 50, depth: 3, tokens: 20_000_000 };

export function newAgent(id: number, assignment: Assignment, parent: string | null, project?: number): Agent {
  return {
    ...assignment,
    id,
    parent,
    project,
    phase: 'open',
    waitsFor: [],
    inbox: [],
    turn: [],
    draft: '',
    reminded: false,
    tokens: 0,
    threadTokens: 0,
    report: '',
    summary: '',
    lastOutput: '',
    activeAt: Date.now(),
  };
}

export function newState(cwd: string): State {
  const dispatcher = { name: DISPATCHER, role: DISPATCHER, task: '', dependsOn: [], access: LEAST_ACCESS };
  const agents = [newAgent(0, dispatcher, null)];
  return {
    format: FORMAT,
    cwd,
    lastId: 0,
    lastProjectId: 0,
    limits: { ...DEFAULT_LIMITS },
    agents,
    projects: [],
    events: [],
  };
}
