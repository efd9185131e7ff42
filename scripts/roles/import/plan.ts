import type { Target } from '../../codex/target.ts';
import type { Plan } from '../../files/change/draft.ts';
import { textAt } from '../../files/toml/parse.ts';
import { attempt, error, refuse, type Finding } from '../../findings/findings.ts';
import { didYouMean } from '../../findings/near-miss.ts';
import { Destination, keptYours } from '../edit/destination.ts';
import { foldCase } from '../edit/name.ts';
import { putRoleFile } from '../edit/write.ts';
import { checkSource, type Candidate } from './check.ts';
import { countFindings } from './count-findings.ts';
import { programWarnings } from './programs.ts';
import { FORMATS_HINT, type Collection, type Skipped, type Source } from './sources/source.ts';

export interface ImportOptions {
  /** All, where undefined. */
  names?: string[];
  overwrite: boolean;
  dropRetiredModels: boolean;
  skipInvalid: boolean;
}

export interface ImportPlan extends Plan {
  /** The roles that are in place afterwards, new or unchanged. */
  imported: string[];
  skipped: Skipped[];
}

const OFFER_SKIP = '--skip-invalid imports the rest.';

function choose({ sources, skipped }: Collection, wanted: string[] | undefined): Collection {
  const names = sources.map(({ name }) => name);
  const missing = wanted?.find((name) => !names.includes(name));
  if (missing !== undefined) {
    refuse('role-not-found', `There is no role \`${missing}\` in what you gave.`, {
      hint: `${didYouMean(missing, names)}Without --role, --dry-run shows them all.`,
    });
  }
  const sure = new Set(sources.filter(({ doubt }) => !doubt).map(({ name }) => name));
  const chosen: Collection = { sources: [], skipped: wanted ? [] : [...skipped] };
  for (const source of sources.filter(({ name }) => wanted?.includes(name) ?? true)) {
    const isAskedFor = wanted !== undefined && !sure.has(source.name);
    const reason = source.agent?.inactive ?? (isAskedFor ? undefined : source.doubt);
    if (reason) chosen.skipped.push({ file: source.file, reason });
    else chosen.sources.push(source);
  }
  return chosen;
}

/** Of the valid roles that would share a name or a file, the first stays. A plain copy of it is no fault. */
function withoutTwins(candidates: readonly Candidate[], destination: Destination, skipped: Skipped[]): Candidate[] {
  const firsts = new Map<string, Candidate>();
  return candidates.flatMap((candidate): Candidate | [] => {
    const { source, toml } = candidate;
    if (!toml) return candidate;
    // Names that differ in case alone are one file on macOS and Windows.
    const keys = [`name ${source.name}`, `file ${destination.fileFor(source.name)}`].map(foldCase);
    const first = keys.map((key) => firsts.get(key)).find(Boolean);
    if (!first) {
      for (const key of keys) firsts.set(key, candidate);
      return candidate;
    }
    if (first.toml?.text === toml.text) {
      skipped.push({ file: source.file, reason: `It gives the same role as ${first.source.file}.` });
      return [];
    }
    const message = `\`${source.name}\` collides with \`${first.source.name}\` of ${first.source.file}.`;
    const detail = { file: source.file, line: 1, hint: 'Rename one of the two, or import only one file.' };
    return { source, findings: [error('duplicate-role', message, detail)] };
  });
}

function errorsOf({ findings }: Candidate): Finding[] {
  return findings.filter(({ severity }) => severity === 'error');
}

function offer(finding: Finding, text: string): Finding {
  return { ...finding, hint: [finding.hint, text].filter(Boolean).join(' ') };
}

/** Where a collection has an agent in several formats, the one that was written for Codex comes first. */
function codexFirst(sources: readonly Source[]): Source[] {
  return sources.toSorted((left, right) => Number(!left.toml) - Number(!right.toml));
}

/** Nothing is installed unless every chosen role is valid, or the invalid ones are to be skipped. */
export function planImport(collection: Collection, options: ImportOptions, target: Target): ImportPlan {
  const { draft } = target;
  const destination = new Destination(target);
  const { sources, skipped } = choose(collection, options.names);
  const checked = codexFirst(sources).map((source) =>
    checkSource(source, destination.loaded, options.dropRetiredModels),
  );
  const candidates = withoutTwins(checked, destination, skipped);

  const invalid = candidates.filter(({ toml }) => !toml);
  const stop = (findings: Finding[]): ImportPlan => ({ changes: [], findings, imported: [], skipped });
  if (candidates.length === 0)
    return stop([error('not-a-role', 'There is no agent here that can be imported.', { hint: FORMATS_HINT })]);
  if (invalid.length > 0 && !options.skipInvalid)
    return stop(
      invalid.flatMap(errorsOf).map((fault) => (fault.code === 'missing-file' ? fault : offer(fault, OFFER_SKIP))),
    );
  for (const candidate of invalid) {
    const reasons = errorsOf(candidate).map(({ message, line = 1 }) =>
      line > 1 ? `Line ${line}: ${message}` : message,
    );
    skipped.push({ file: candidate.source.file, reason: reasons.join(' ') });
  }
  if (invalid.length === candidates.length) return stop(invalid.flatMap(errorsOf));

  const findings: Finding[][] = [];
  const installed = candidates.flatMap(({ source, toml, findings: own }) => {
    if (!toml) return [];
    const { name } = source;
    const existing = destination.existing(name);
    const file = destination.fileFor(name);
    const current = attempt([], () => draft.read(file))?.toString();
    const isTheirs = (existing && existing.file !== file) || (current ?? toml.text) !== toml.text || draft.isLink(file);
    if (isTheirs && !options.overwrite) {
      const kept = keptYours(name, existing?.file ?? file, 'Pass --overwrite to replace it.');
      findings.push([kept]);
      skipped.push({ file: source.file, reason: kept.message });
      return [];
    }
    // The lines of a converted role are those of the file that is written.
    const programs = programWarnings(source.agent ? { ...toml, file } : toml, name);
    findings.push(own, putRoleFile(draft, { file, text: toml.text }), programs);
    destination.register(name, textAt(toml.data, 'description') ?? '', file);
    return [{ name, file }];
  });
  const verdict = destination
    .verify(installed)
    .findings.map((finding) =>
      finding.code === 'retired-model'
        ? offer(finding, 'An import with --overwrite --drop-retired-models does that.')
        : finding,
    );
  const plan = draft.plan(countFindings([...findings.flat(), ...verdict]));
  return { ...plan, imported: installed.map(({ name }) => name), skipped };
}
