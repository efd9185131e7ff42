import { successorOfRetired } from '../../codex/binary/catalogue.ts';
import type { Codex } from '../../codex/binary/installation.ts';
import { roleFileFaults } from '../../codex/loader/role-file.ts';
import type { Target } from '../../codex/target.ts';
import type { Plan } from '../../files/change/draft.ts';
import { editToml } from '../../files/toml/edit.ts';
import { locationOf } from '../../files/toml/locations.ts';
import { textAt, type TomlFile } from '../../files/toml/parse.ts';
import { attempt, error, hasErrors, info, refuse, warning, type Finding } from '../../findings/findings.ts';
import { didYouMean } from '../../findings/near-miss.ts';
import { Destination, keptYours } from '../edit/destination.ts';
import { nameProblem } from '../edit/name.ts';
import { putRoleFile } from '../edit/write.ts';
import type { Source } from './read-sources.ts';

export interface ImportOptions {
  /** All, where undefined. */
  names?: string[];
  overwrite: boolean;
  dropRetiredModels: boolean;
}

export interface ImportPlan extends Plan {
  /** The roles that are in place afterwards, new or unchanged. */
  imported: string[];
}

const KEYS_THAT_RUN_PROGRAMS = ['mcp_servers', 'hooks', 'notify'];

function choose(sources: readonly Source[], wanted: string[] | undefined): readonly Source[] {
  const names = sources.map(({ name }) => name);
  const missing = wanted?.find((name) => !names.includes(name));
  if (missing !== undefined) {
    refuse('role-not-found', `There is no role \`${missing}\` in what you gave.`, {
      hint: `${didYouMean(missing, names)}Without --role, --dry-run shows them all.`,
    });
  }
  return sources.filter(({ name }) => wanted?.includes(name) ?? true);
}

function sourceFaults({ name, file, toml }: Source, twin: Source | undefined, codex: Codex): Finding[] {
  if (!toml) return [];
  const findings = roleFileFaults(toml, 'standalone', codex);
  const add = (code: string, message: string, hint: string): number =>
    findings.push(error(code, message, { file, line: 1, hint }));
  const problem = nameProblem(name);
  if (problem) add('invalid-value', `The name "${name}" ${problem}.`, 'Give it a name such as api-reviewer.');
  if (!('description' in toml.data)) add('missing-field', 'The role needs a `description`.', 'Add one.');
  if (twin) add('duplicate-role', `${twin.file} has the same name.`, 'Import one of the two files.');
  return findings;
}

function withoutRetiredModel(toml: TomlFile, role: string, codex: Codex, findings: Finding[]): TomlFile {
  const model = textAt(toml.data, 'model');
  if (model === undefined || !successorOfRetired(codex.models, model, codex.version)) return toml;
  const message = `The retired model ${model} is left out, so the role uses its parent's.`;
  findings.push(info('model-dropped', message, { ...locationOf(toml, 'model'), role }));
  return editToml(toml, [{ path: ['model'] }]);
}

function programWarnings(toml: TomlFile, role: string): Finding[] {
  return KEYS_THAT_RUN_PROGRAMS.filter((key) => key in toml.data).map((key) =>
    warning('runs-programs', `\`${key}\` can start programs on your machine.`, {
      ...locationOf(toml, key),
      role,
      hint: 'Read it before you use the role.',
    }),
  );
}

/** Nothing is installed unless every chosen role is valid. */
export function planImport(sources: readonly Source[], options: ImportOptions, target: Target): ImportPlan {
  const { draft } = target;
  const destination = new Destination(target);
  const { codex } = destination.loaded;
  const chosen = choose(sources, options.names);
  // Names that differ in case alone are one file on macOS and Windows.
  const first = new Map(chosen.toReversed().map((source) => [source.name.toLowerCase(), source]));
  const findings = chosen.flatMap((source) => {
    const twin = first.get(source.name.toLowerCase());
    return [...source.findings, ...sourceFaults(source, twin === source ? undefined : twin, codex)];
  });
  if (hasErrors(findings)) return { changes: [], findings, imported: [] };

  const installed = chosen.flatMap(({ name, toml: read }) => {
    if (!read) return [];
    const toml = options.dropRetiredModels ? withoutRetiredModel(read, name, codex, findings) : read;
    const existing = destination.existing(name);
    const file = destination.fileFor(name);
    const current = attempt([], () => draft.read(file))?.toString();
    const isTheirs = (existing && existing.file !== file) || (current ?? toml.text) !== toml.text || draft.isLink(file);
    if (isTheirs && !options.overwrite) {
      findings.push(keptYours(name, existing?.file ?? file, 'Pass --overwrite to replace it.'));
      return [];
    }
    findings.push(...putRoleFile(draft, { file, text: toml.text }), ...programWarnings(toml, name));
    destination.register(name, textAt(toml.data, 'description') ?? '', file);
    return [{ name, file }];
  });
  const verdict = destination.verify(installed).findings;
  const offerDrop = (finding: Finding): Finding =>
    finding.code === 'retired-model'
      ? { ...finding, hint: `${finding.hint} An import with --overwrite --drop-retired-models does that.` }
      : finding;
  return { ...draft.plan([...findings, ...verdict.map(offerDrop)]), imported: installed.map(({ name }) => name) };
}
