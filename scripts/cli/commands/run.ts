import { handoffMessage, readHandoff } from '../../advisor/handoff.ts';
import { SANDBOX_MODES } from '../../codex/loader/config-schema.ts';
import { planRun, type RunChoice } from '../../runner/plan-run.ts';
import { runRole } from '../../runner/run-role.ts';
import { PLACE_FLAGS, type Command } from '../command.ts';
import { UsageError, type Arguments } from '../input/arguments.ts';
import { durationMs, textOperand } from '../input/values.ts';
import { printProgress } from '../output/terminal.ts';
import { stopSignal } from '../stop-signal.ts';

const DEFAULT_TIMEOUT_MS = 30 * 60_000;
/** A timer cannot be set for longer. */
const MAX_TIMEOUT_DAYS = 24;

function assignment(args: Arguments): RunChoice & { task: string } {
  const [named, task] = args.positionals;
  const file = args.path('handoff');
  if (file && task !== undefined) throw new UsageError('The task is given twice.', 'Give TASK or --handoff, not both.');
  const handoff = file === undefined ? undefined : readHandoff(file);
  const role = named?.trim() || handoff?.role;
  if (!role) throw new UsageError('Missing: ROLE.', 'Name it first, or in the `role` field of a handoff.');
  if (!handoff) return { role, task: textOperand(task, 'TASK') };
  return { role, task: handoffMessage(handoff), handoffWrites: handoff.writePolicy === 'write-capable' };
}

export const command: Command = {
  name: 'run',
  operands: { usage: 'ROLE [TASK]', min: 0, max: 2, suggest: 'roles' },
  flags: {
    handoff: { value: 'FILE', help: 'Take the task from a YAML handoff, and the role too if none is named' },
    'sandbox-mode': {
      value: 'MODE',
      help: `In place of the role's: ${SANDBOX_MODES.join(', ')}`,
      suggest: SANDBOX_MODES,
    },
    timeout: { value: 'TIME', help: 'Stop after this long (default: 30m)' },
    ...PLACE_FLAGS,
  },
  neverWrites: true,
  details:
    'With no TASK, it is read from standard input. A role that names no sandbox runs read-only.\nProgress goes to standard error, and the final message to standard output.',
  example: 'run reviewer "Review the last commit" --timeout 10m',
  async run(call) {
    const sandboxMode = call.args.choice('sandbox-mode', SANDBOX_MODES);
    const timeoutMs = durationMs(call.args, 'timeout', MAX_TIMEOUT_DAYS) ?? DEFAULT_TIMEOUT_MS;
    const { task, ...choice } = assignment(call.args);
    const { findings, ...fields } = await runRole({
      place: call.place(),
      codex: await call.codex(),
      task,
      link: { role: choice.role, route: 'run', parent: process.env.CODEX_THREAD_ID },
      plan: (loaded) => planRun({ ...choice, sandboxMode }, loaded),
      timeoutMs,
      timeoutHint: 'Raise it with --timeout.',
      signal: stopSignal(),
      onProgress: printProgress,
    });
    return { findings, fields, lines: fields.status === 'completed' ? [fields.message] : [], findingsToStderr: true };
  },
};
