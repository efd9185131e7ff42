import { homedir } from 'node:os';
import { sep } from 'node:path';
import type { AppliedChange } from '../../files/change/apply.ts';
import { withForwardSlashes } from '../../files/paths.ts';
import type { Finding } from '../../findings/findings.ts';
import type { Outcome } from '../command.ts';
import { print, printProgress } from './terminal.ts';

const PLACES_SHOWN = 3;
const CHANGES_SHOWN = 12;
const SEVERITIES = ['error', 'warning', 'info'];

export interface Report extends Outcome {
  ok: boolean;
  changes: AppliedChange[];
  findings: Finding[];
}

export function shortPath(path: string): string {
  const home = homedir() + sep;
  return path.startsWith(home) ? `~/${withForwardSlashes(path.slice(home.length))}` : path;
}

function placeText({ file, line, role }: Finding): string {
  const place = file && shortPath(file) + (line ? `:${line}` : '');
  return place && role ? `${place} (${role})` : (place ?? role ?? '');
}

/** Findings that say the same thing make one paragraph. */
export function findingParagraphs(findings: readonly Finding[]): string[] {
  const groups = new Map<string, [Finding, ...Finding[]]>();
  for (const finding of findings) {
    const key = [finding.severity, finding.code, finding.message, finding.hint].join('\0');
    if (!groups.get(key)?.push(finding)) groups.set(key, [finding]);
  }
  return [...groups.values()]
    .sort(([left], [right]) => SEVERITIES.indexOf(left.severity) - SEVERITIES.indexOf(right.severity))
    .map((group) => {
      const [{ severity, code, message, hint }] = group;
      const more = group.length - PLACES_SHOWN;
      const places = [...group.slice(0, PLACES_SHOWN).map(placeText), more > 0 && `and ${more} more (--json has all)`];
      return [`${severity} ${code}: ${message}`, ...places, hint].filter(Boolean).join('\n  ');
    });
}

function changeParagraphs(changes: readonly AppliedChange[]): string[] {
  if (changes.length === 0) return [];
  if (changes[0]?.diff) return [...changes.map(({ diff = '' }) => diff), 'Dry run: nothing was written.'];
  const lines = changes.slice(0, CHANGES_SHOWN).map(({ action, path }) => `${action}d ${shortPath(path)}`);
  if (changes.length > CHANGES_SHOWN) lines.push(`and ${changes.length - CHANGES_SHOWN} more`);
  return [lines.join('\n')];
}

export function printReport(report: Report, asJson: boolean): void {
  const { ok, changes, findings, fields, lines = [] } = report;
  process.exitCode = ok ? 0 : findings.some(({ code }) => code === 'usage') ? 2 : 1;
  if (asJson) return print(JSON.stringify({ ok, changes, findings, ...fields }));
  const aside = report.findingsToStderr ? findingParagraphs(findings) : [];
  const main = [
    ...changeParagraphs(changes),
    ...(report.findingsToStderr ? [] : findingParagraphs(findings)),
    lines.join('\n'),
  ];
  if (aside.length > 0) printProgress(aside.join('\n\n'));
  if (main.some(Boolean)) print(main.filter(Boolean).join('\n\n'));
}
