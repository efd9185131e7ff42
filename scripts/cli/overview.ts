// What runs when the first argument is not a command.
import { readFileSync } from 'node:fs';
import { packagePath } from '../files/package-path.ts';
import { didYouMean } from '../findings/near-miss.ts';
import { commandLine, inlineCommand, program } from '../shell/command-line.ts';
import type { Outcome } from './command.ts';
import { UsageError } from './input/arguments.ts';
import { printReport } from './output/report.ts';
import { formatTable } from './output/terminal.ts';
import { SUMMARIES } from './summaries.ts';

function overview(word: string | undefined): Outcome {
  if (word === '--version' || word === '-V') {
    const { version }: { version: string } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
    return { lines: [version], fields: { version } };
  }
  const lines = [
    `Usage: ${program()} COMMAND [flags]`,
    '',
    ...formatTable(Object.entries(SUMMARIES).map(([name, summary]) => [`  ${name}`, summary])),
    '',
    'Each command has its own --help.',
    '',
    `Example:\n  ${commandLine('setup --dry-run')}`,
  ];
  if (word === undefined) return { lines, findings: new UsageError('Missing: a command.').findings };
  if (['--help', '-h', 'help'].includes(word)) return { lines, fields: { help: lines.join('\n') } };
  const hint = word.startsWith('-')
    ? 'The command comes first, then its flags. '
    : didYouMean(word, Object.keys(SUMMARIES));
  return { findings: new UsageError(`Unknown command "${word}".`, `${hint}See ${inlineCommand('--help')}.`).findings };
}

const argv = process.argv.slice(2);
const outcome = overview(argv.find((word) => word !== '--json'));
const findings = outcome.findings ?? [];
printReport(
  { ...outcome, ok: findings.length === 0, changes: [], findings, findingsToStderr: true },
  argv.includes('--json'),
);
