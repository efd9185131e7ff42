import { recoverInterruptedChange } from '../files/change/apply.ts';
import { error, hasErrors, Refusal, type Finding } from '../findings/findings.ts';
import { commandLine, program, setHintContext, type FlagValues } from '../shell/command-line.ts';
import { allFlags, Call, type Command, type Outcome } from './command.ts';
import { Arguments, UsageError } from './input/arguments.ts';
import { expandWildcards } from './input/wildcards.ts';
import { printReport } from './output/report.ts';
import { formatTable } from './output/terminal.ts';
import { SUMMARIES } from './summaries.ts';

function usage({ name, action, operands }: Command): string {
  return ['Usage:', program(), name, action?.word, operands?.usage, '[flags]'].filter(Boolean).join(' ');
}

function help(command: Command): Outcome {
  const flags = Object.entries(allFlags(command)).map(([name, flag]) => [`  --${name} ${flag.value ?? ''}`, flag.help]);
  const paragraphs = [
    usage(command),
    `${command.action?.summary ?? SUMMARIES[command.name]}.`,
    command.details,
    formatTable(flags).join('\n'),
  ];
  const text = [...paragraphs, `Example:\n  ${commandLine(command.example)}`].filter(Boolean).join('\n\n');
  return { lines: [text], fields: { help: text } };
}

function checkOperands(command: Command, { positionals }: Arguments): void {
  const { min = 0, max = 0 } = command.operands ?? {};
  if (positionals.length < min) throw new UsageError(`Missing: ${command.operands?.usage}.`, usage(command));
  if (positionals.length > max) {
    throw new UsageError(
      `Unexpected argument "${positionals[max]}".`,
      `Quote a value that has spaces. ${usage(command)}`,
    );
  }
}

/** A hint may be pasted in another folder, so its paths are absolute. */
function hintFlags(args: Arguments): FlagValues {
  const codex = args.word('codex');
  return {
    path: args.path('path'),
    profile: args.word('profile'),
    codex: codex && /[\\/]/.test(codex) ? args.path('codex') : codex,
    'codex-version': args.word('codex-version'),
    'allow-outside': args.has('allow-outside'),
  };
}

function findingsOf(thrown: unknown): Finding[] {
  if (thrown instanceof Refusal) return thrown.findings;
  const message = thrown instanceof Error ? thrown.message : String(thrown);
  const trace = process.env.ROLECAST_DEBUG && thrown instanceof Error ? thrown.stack : undefined;
  return [
    error('unexpected', message, {
      hint: trace ?? 'If the cause is not plain, run again with ROLECAST_DEBUG=1 and report it.',
    }),
  ];
}

async function execute(command: Command, call: Call): Promise<Outcome> {
  if (call.args.has('help')) return help(command);
  setHintContext({ flags: hintFlags(call.args) });
  checkOperands(command, call.args);
  if (command.neverWrites || call.args.has('dry-run')) return command.run(call);
  const { findings, obstacles } = await recoverInterruptedChange(call.stateFolder);
  call.findings.push(...findings);
  const outcome = await command.run(call);
  // A command that made a change has had the lock, so it has seen no half-made one.
  if (call.changes.length === 0) call.findings.push(...obstacles);
  return outcome;
}

export async function runCommand(command: Command, argv: readonly string[]): Promise<void> {
  const chosen = command.actions?.find(({ action }) => action?.word === argv[0]);
  if (chosen) return runCommand(chosen, argv.slice(1));
  let call: Call | undefined;
  let outcome: Outcome;
  try {
    call = new Call(command.name, new Arguments(argv, allFlags(command)));
    if (command.operands?.suggest === 'files' && process.platform === 'win32') {
      const { positionals } = call.args;
      positionals.push(...positionals.splice(0).flatMap((operand) => expandWildcards(operand, process.cwd())));
    }
    outcome = await execute(command, call);
  } catch (thrown) {
    outcome = { findings: findingsOf(thrown), findingsToStderr: true };
  }
  const findings = [...(call?.findings ?? []), ...(outcome.findings ?? [])];
  const failsStrict = call?.args.has('strict') && findings.some(({ severity }) => severity === 'warning');
  const ok = !hasErrors(findings) && !failsStrict;
  const findingsToStderr = outcome.findingsToStderr ?? (!ok && !outcome.lines?.length);
  printReport(
    { ...outcome, ok, changes: call?.changes ?? [], findings, findingsToStderr },
    call?.args.has('json') ?? argv.includes('--json'),
  );
}
