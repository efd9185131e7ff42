// `npm run eval`: gets replies to the cases, and grades them.
import { existsSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Arguments, UsageError, type Flags } from '../scripts/cli/input/arguments.ts';
import { formatTable, print, printProgress } from '../scripts/cli/output/terminal.ts';
import { findCodex, requireBinary } from '../scripts/codex/binary/installation.ts';
import { parentModel } from '../scripts/codex/loader/subagent-tools.ts';
import { findCodexHome } from '../scripts/codex/paths.ts';
import { packagePath } from '../scripts/files/package-path.ts';
import { Refusal } from '../scripts/findings/findings.ts';
import { PARTS, readCases, type Case, type Part } from './cases.ts';
import { modelSettings, runCase } from './codex-exec.ts';
import { gradeReply } from './grade.ts';
import { collectReplies, packetFile, requireEmpty, writePackets } from './packets.ts';
import { readResults, repliesFile, writeResults, type Results } from './results.ts';
import { score, scorePage } from './scores.ts';
import { fingerprint } from './stage.ts';

const USAGE = `Usage: npm run eval -- [ACTION] [flags]

  run          Run the cases in codex exec with your model, and grade them (the default)
  packets DIR  Write one prompt for each case into DIR/PART, for a model outside Codex
  collect DIR  Take the replies to those prompts into the results, and grade them
  grade        Grade the replies on file`;

const FLAGS: Flags = {
  part: { value: 'tuning|untuned', help: 'One part (default: both)' },
  case: { value: 'ID', repeatable: true, help: 'With run: only these cases. Prints the replies and stores nothing' },
  model: { value: 'NAME', help: 'With run: the model to use. With collect: the one that replied' },
  partial: { help: 'With collect: grade the packets that have a reply, and say that the rest were not run' },
  results: { value: 'DIR', help: 'Where replies and scores are kept (default: evals/results)' },
  codex: { value: 'PATH', help: 'The Codex to use' },
  help: { help: 'Show this help' },
};

interface Job {
  args: Arguments;
  parts: [Part, Case[]][];
  resultsFolder: string;
}

function grade({ resultsFolder }: Job, part: Part, cases: readonly Case[]): void {
  const results = readResults(resultsFolder, part);
  const scores = score(cases, results);
  const page = `${scorePage(part, results, scores)}\n`;
  writeFileSync(join(resultsFolder, `${part}-scores.md`), page);
  print(page);
  if (results.skill !== fingerprint())
    printProgress('The skill, the gate or the roles have changed since these replies.');
  if (!scores.meetsTarget) process.exitCode = 1;
}

function packetFolder({ args }: Job): string {
  const folder = args.positionals[1];
  if (!folder) throw new UsageError('Missing: DIR.');
  return resolve(folder);
}

async function run(job: Job): Promise<void> {
  const only = job.args.list('case');
  const unknown = only?.find((id) => !job.parts.some(([, cases]) => cases.some((each) => each.id === id)));
  if (unknown) throw new UsageError(`There is no case "${unknown}".`, 'The ids are in evals/prompts.yaml.');
  const codex = await findCodex({ path: job.args.text('codex') });
  const codexHome = findCodexHome();
  const runner = {
    binary: requireBinary(codex),
    codexHome,
    settings: modelSettings(codexHome, job.args.word('model')),
  };
  const model = parentModel(runner.settings, codex) ?? "Codex's default";
  // Lets the case in hand remove its scratch folder.
  const interrupt = new AbortController();
  process.once('SIGINT', () => interrupt.abort());
  for (const [part, cases] of job.parts) {
    const results: Results = { model, inside_codex: true, skill: fingerprint(), replies: {} };
    for (const each of cases.filter(({ id }) => only?.includes(id) ?? true)) {
      printProgress(`${part}: ${each.id}`);
      try {
        const reply = await runCase(each, runner, interrupt.signal);
        results.replies[each.id] = reply;
        if (only) print(JSON.stringify({ id: each.id, ...reply, faults: gradeReply(each, reply) }));
      } catch (thrown) {
        // A failure at the very start is the login or the config. A later one must not cost the replies so far.
        if (only || interrupt.signal.aborted || Object.keys(results.replies).length === 0) throw thrown;
        printProgress(explain(thrown));
      }
    }
    if (only) continue;
    writeResults(job.resultsFolder, part, results);
    grade(job, part, cases);
  }
}

function collect(job: Job): void {
  const model = job.args.word('model');
  if (!model) throw new UsageError('Missing: --model.', 'Name the model that gave the replies.');
  const partial = job.args.has('partial');
  const collected = job.parts
    .map(([part, cases]) => ({ part, cases, folder: join(packetFolder(job), part) }))
    .filter(({ folder }) => existsSync(folder))
    .map((each) => ({ ...each, ...collectReplies(each.cases, each.folder, model) }))
    .filter(({ cases, unanswered }) => unanswered.length < cases.length);
  if (collected.length === 0) throw new Error(`There are no replies below ${packetFolder(job)}.`);
  const problems = collected.flatMap(({ folder, unanswered, problems: unreadable }) => [
    ...unreadable,
    ...(partial ? [] : unanswered.map((each) => `${packetFile(folder, each)} has no reply.`)),
  ]);
  if (problems.length > 0) {
    const advice = 'Nothing was stored. Run those packets; --partial leaves out the ones with no reply.';
    throw new Error([...problems, advice].join('\n'));
  }
  for (const { part, cases, results, unanswered } of collected) {
    const notRun = unanswered.length > 0 && { not_run: unanswered.map(({ id }) => id) };
    writeResults(job.resultsFolder, part, { ...notRun, ...results });
    grade(job, part, cases);
  }
}

/** The table is for whoever runs the packets. It is not written beside them, where a model could see it. */
function packets(job: Job): void {
  for (const [part] of job.parts) requireEmpty(join(packetFolder(job), part));
  for (const [part, cases] of job.parts) {
    const folder = join(packetFolder(job), part);
    writePackets(cases, folder);
    print(
      formatTable(cases.map((each) => [packetFile(folder, each), each.id]))
        .sort()
        .join('\n'),
    );
  }
}

const ACTIONS: Record<string, (job: Job) => void | Promise<void>> = {
  run,
  collect,
  packets,
  grade(job) {
    const onFile = job.parts.filter(([part]) => existsSync(repliesFile(job.resultsFolder, part)));
    if (onFile.length === 0) throw new Error(`There are no replies in ${job.resultsFolder}.`);
    for (const [part, cases] of onFile) grade(job, part, cases);
  },
};

function explain(thrown: unknown): string {
  if (!(thrown instanceof Refusal)) return thrown instanceof Error ? thrown.message : String(thrown);
  return thrown.findings
    .map(({ file, message, hint }) => [file && `${file}:`, message, hint].filter(Boolean).join(' '))
    .join('\n');
}

async function main(args: Arguments): Promise<void> {
  if (args.has('help')) {
    const flags = Object.entries(FLAGS).map(([name, { value = '', help }]) => [`  --${name} ${value}`, help]);
    return print([USAGE, '', ...formatTable(flags)].join('\n'));
  }
  const name = args.positionals[0] ?? 'run';
  const action = Object.hasOwn(ACTIONS, name) ? ACTIONS[name] : undefined;
  if (!action) throw new UsageError(`Unknown action "${name}".`);
  if (args.has('case') && name !== 'run') throw new UsageError('--case goes with run only.');
  const chosen = args.choice('part', PARTS);
  const cases = readCases();
  const parts = (chosen ? [chosen] : PARTS).map((part): [Part, Case[]] => [part, cases[part]]);
  await action({ args, parts, resultsFolder: args.path('results') ?? packagePath('evals', 'results') });
}

try {
  await main(new Arguments(process.argv.slice(2), FLAGS));
} catch (thrown) {
  printProgress(explain(thrown));
  process.exitCode = thrown instanceof UsageError ? 2 : 1;
}
