// The `run_role` tool: its arguments, one call, and what the model reads of the result.
import * as v from 'valibot';
import { findCodex, type Codex } from '../codex/binary/installation.ts';
import { findCodexHome } from '../codex/paths.ts';
import { refuse } from '../findings/findings.ts';
import { runRole, type RunResult } from '../runner/run-role.ts';
import { setHintContext } from '../shell/command-line.ts';
import { readCallerFlags } from './caller-flags.ts';
import { readCaller } from './caller.ts';
import { planToolCall } from './plan.ts';
import { TOOL_NAME } from './read-only-tools.ts';

/** The model pays for these words, and for the schema, in every request. */
export const DESCRIPTION =
  'Run a role as a subagent in an enforced read-only sandbox, and return its answer. It sees only `task`. Calls run in parallel.';

const text = v.pipe(v.string('must be text'), v.regex(/\S/, 'is empty'));
const items = v.optional(v.union([v.string(), v.array(v.string())], 'must be text, or a list of texts'));
const FIELDS = {
  role: text,
  task: text,
  success_criteria: items,
  scope_in: items,
  scope_out: items,
  relevant_paths: items,
  constraints: items,
  deliverable: items,
  open_questions: items,
  write_policy: v.optional(v.picklist(['read-only', 'mixed', 'write-capable'], 'must be read-only or mixed')),
};
export const ArgumentsSchema = v.strictObject(FIELDS, ({ expected }) =>
  expected === 'never' ? `is no argument of ${TOOL_NAME}, which takes ${Object.keys(FIELDS).join(', ')}` : 'is missing',
);
export type ToolArguments = v.InferOutput<typeof ArgumentsSchema>;

export interface ToolOptions {
  /** For a caller whose own Codex is not known. */
  findCodex(): Promise<Codex>;
  timeoutMs: number;
  /** Words the handoff's fields for the role. */
  brief(fields: Record<string, string | string[] | undefined>, policy: 'read-only' | 'mixed'): string;
}

export interface ToolResult {
  content: { type: 'text'; text: string }[];
  isError: boolean;
}

/** One JSON text. With structured content beside it, some models would be sent the answer twice. */
export function toolResult({
  findings,
  ...fields
}: Partial<RunResult> & Pick<RunResult, 'status' | 'findings'>): ToolResult {
  const result = { ...fields, ...(findings.length > 0 && { findings }) };
  return { content: [{ type: 'text', text: JSON.stringify(result) }], isError: fields.status !== 'completed' };
}

/** `timeoutMs` counts from `calledAt`, since Codex's own limit for the call does. */
export async function callTool(
  args: ToolArguments,
  meta: unknown,
  signal: AbortSignal,
  calledAt: number,
  options: ToolOptions,
): Promise<RunResult> {
  const { role, task, write_policy: policy = 'read-only', ...fields } = args;
  if (policy === 'write-capable') {
    refuse('access-refused', `${TOOL_NAME} is read-only, and this handoff needs writes.`, {
      hint: 'Use spawn_agent for it.',
    });
  }
  const caller = readCaller(meta);
  const flags = readCallerFlags(caller);
  // Codex starts a server for each conversation, so calls that overlap have the same caller.
  setHintContext({ flags: { path: caller.cwd, profile: flags?.profile }, isServer: true });
  return runRole({
    place: { codexHome: findCodexHome(), cwd: caller.cwd, profile: flags?.profile },
    codex: await (caller.program ? findCodex({ path: caller.program }) : options.findCodex()),
    task: options.brief({ goal: task, ...fields }, policy),
    link: { role: role.trim(), route: 'run_role', parent: caller.threadId },
    plan: (loaded, server) => planToolCall({ role: role.trim(), caller, flags }, loaded, server),
    timeoutMs: options.timeoutMs,
    calledAt,
    timeoutHint: 'Give the role a smaller task.',
    signal,
    onProgress() {},
  });
}
