import { setImmediate } from 'node:timers/promises';
import { STOP_SIGNALS } from '../../files/stop-signals.ts';
import { hasErrors } from '../../findings/findings.ts';
import { planImport, type ImportPlan } from '../../roles/import/plan.ts';
import { readSources } from '../../roles/import/sources/read-sources.ts';
import type { Skipped, Source } from '../../roles/import/sources/source.ts';
import { SCOPE_FLAGS, type Command } from '../command.ts';
import type { Arguments } from '../input/arguments.ts';
import { counted } from '../output/numbers.ts';
import { shortPath } from '../output/report.ts';
import { printProgress } from '../output/terminal.ts';

/** For each reason. A collection may hold every agent again in several translations. */
const SKIPPED_SHOWN = 25;

/** Puts off a stop signal until git has ended and its folder is removed. */
async function whileFetching<T>(label: string, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const stop = new AbortController();
  const abort = (signal: NodeJS.Signals): void => stop.abort(signal);
  for (const signal of STOP_SIGNALS) process.on(signal, abort);
  printProgress(`Fetching ${label}`);
  try {
    return await work(stop.signal);
  } finally {
    // A signal that came while files were read is delivered only by a whole turn of the event loop.
    await setImmediate().then(() => setImmediate());
    for (const signal of STOP_SIGNALS) process.off(signal, abort);
    if (stop.signal.aborted) process.kill(process.pid, stop.signal.reason as NodeJS.Signals);
  }
}

/** Commas separate names, except in a name that has one. */
function chosenNames(args: Arguments, sources: readonly Source[]): string[] | undefined {
  if (!args.has('role')) return undefined;
  const parts = args
    .all('role')
    .flatMap((value) => (sources.some(({ name }) => name === value.trim()) ? value : value.split(/[,，]/)));
  return parts.map((part) => part.trim()).filter(Boolean);
}

/** A plan may be made again before it is written, so `shown` holds what has been said. */
function showPrograms({ findings, changes }: ImportPlan, shown: Set<string>): void {
  if (hasErrors(findings) || changes.length === 0) return;
  for (const { role, message } of findings.filter(({ code }) => code === 'runs-programs')) {
    const line = `Importing ${role}. ${message}`;
    if (!shown.has(line)) printProgress(line);
    shown.add(line);
  }
}

function skippedLines(skipped: readonly Skipped[]): string[] {
  if (skipped.length === 0) return [];
  const byReason = new Map<string, string[]>();
  for (const { file, reason } of skipped) {
    const line = `    ${shortPath(file)}`;
    if (!byReason.get(reason)?.push(line)) byReason.set(reason, [line]);
  }
  return [
    `Skipped ${counted(skipped.length, 'file')}:`,
    ...[...byReason].flatMap(([reason, files]) => [
      `  ${reason}`,
      ...files.slice(0, SKIPPED_SHOWN),
      ...(files.length > SKIPPED_SHOWN ? [`    and ${files.length - SKIPPED_SHOWN} more (--json has all)`] : []),
    ]),
    '',
  ];
}

export const command: Command = {
  name: 'import',
  operands: { usage: 'SOURCE...', min: 1, max: Infinity, suggest: 'files' },
  flags: {
    ...SCOPE_FLAGS,
    role: { value: 'NAME', repeatable: true, help: 'Only this role; may be repeated' },
    'skip-invalid': { help: 'Import the valid roles, and list the others' },
    'drop-retired-models': { help: "Leave out a model that Codex no longer has, so that the parent's is used" },
    overwrite: { help: 'Replace your own role or file of the same name' },
  },
  writes: true,
  details:
    'Each SOURCE is a file, a folder, a git URL or OWNER/REPO on GitHub.\nIt reads Codex roles, and the agents of Claude Code, Copilot, OpenCode, Gemini CLI and plain Markdown.\nOne invalid role stops the import, unless you pass --skip-invalid.',
  example: 'import .claude/agents --dry-run',
  async run(call) {
    const { args } = call;
    // Wrong flags are refused before anything is fetched.
    const [scope, place] = [call.scope(), call.place()];
    await call.codex();
    const collection = await readSources(args.positionals, { cwd: process.cwd(), whileFetching });
    const options = {
      names: chosenNames(args, collection.sources),
      overwrite: args.has('overwrite'),
      dropRetiredModels: args.has('drop-retired-models'),
      skipInvalid: args.has('skip-invalid'),
    };
    const shown = new Set<string>();
    const { imported, skipped } = await call.change(
      scope,
      (target) => {
        const plan = planImport(collection, options, target);
        if (!args.has('dry-run')) showPrograms(plan, shown);
        return plan;
      },
      place,
    );
    const { lines = [] } = call.failed
      ? { lines: ['Nothing was imported.'] }
      : call.conclude(`Imported ${counted(imported.length, 'role')}. Restart Codex.`, 'Nothing to change.');
    return { lines: [...skippedLines(skipped), ...lines], fields: { imported: call.failed ? [] : imported, skipped } };
  },
};
