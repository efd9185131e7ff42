// Makes a role of each source, and finds what would keep Codex from listing or spawning it.
import { successorOfRetired } from '../../codex/binary/catalogue.ts';
import type { Codex } from '../../codex/binary/installation.ts';
import { versionHas } from '../../codex/binary/versions.ts';
import { AGENT_SETTINGS } from '../../codex/loader/config-schema.ts';
import { settingFindings } from '../../codex/loader/role-checks.ts';
import { roleFileFaults } from '../../codex/loader/role-file.ts';
import { LIMITS } from '../../files/limits.ts';
import { refuseTooLarge } from '../../files/read.ts';
import { editToml } from '../../files/toml/edit.ts';
import { locationOf } from '../../files/toml/locations.ts';
import { textAt, type TomlFile } from '../../files/toml/parse.ts';
import { attempt, error, hasErrors, info, type Finding } from '../../findings/findings.ts';
import { convertAgent, type Inherited } from './convert.ts';
import type { Source } from './sources/source.ts';

export interface Candidate {
  source: Source;
  /** Missing where a finding is an error. */
  toml?: TomlFile;
  findings: Finding[];
}

/** Codex spawns a role of any name, but lists the names one to a line. */
function unlistableReason(name: string, codex: Codex): string | undefined {
  if (/[\0-\x08\n-\x1f\x7f-\x9f\u2028\u2029]/.test(name)) return 'has a line break or a control character';
  const isSetting = !versionHas('standaloneFiles', codex) && Object.hasOwn(AGENT_SETTINGS, name);
  return isSetting ? `is a setting of [agents], where Codex ${codex.version} needs the role declared` : undefined;
}

function withoutRetiredModel(toml: TomlFile, role: string, codex: Codex, findings: Finding[]): TomlFile {
  const model = textAt(toml.data, 'model');
  if (model === undefined || !successorOfRetired(codex.models, model, codex.version)) return toml;
  const message = `The retired model ${model} is left out, so the role uses its parent's.`;
  findings.push(info('model-dropped', message, { ...locationOf(toml, 'model'), role }));
  return editToml(toml, [{ path: ['model'] }]);
}

function roleFaults(toml: TomlFile, name: string, { config, codex }: Inherited): Finding[] {
  const place = { file: toml.file, line: 1 };
  const faults = [...roleFileFaults(toml, 'standalone', codex), ...settingFindings(toml, config, codex)];
  const problem = unlistableReason(name, codex);
  if (problem) {
    const hint = 'Give it a name such as api-reviewer.';
    faults.push(error('invalid-value', `The name ${JSON.stringify(name)} ${problem}.`, { ...place, hint }));
  }
  if (!('description' in toml.data))
    faults.push(error('missing-field', 'The role needs a `description`.', { ...place, hint: 'Add one.' }));
  if (Buffer.byteLength(toml.text) > LIMITS.fileBytes) attempt(faults, () => refuseTooLarge(toml.file));
  // The warnings come later, from the installed file.
  return faults.filter(({ severity }) => severity === 'error');
}

export function checkSource(source: Source, inherited: Inherited, dropRetiredModels: boolean): Candidate {
  const { agent, name, file } = source;
  const findings = [...source.faults];
  const converted = agent && attempt(findings, () => convertAgent(agent, file, inherited));
  const read = converted?.toml ?? source.toml;
  const toml = read && dropRetiredModels ? withoutRetiredModel(read, name, inherited.codex, findings) : read;
  const all = [...findings, ...(converted?.findings ?? []), ...(toml ? roleFaults(toml, name, inherited) : [])];
  return { source, toml: hasErrors(all) ? undefined : toml, findings: all };
}
