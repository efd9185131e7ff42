import type { ValidateFunction } from 'ajv';
import { findRole, loadConfig, type LoadedConfig } from '../../codex/loader/load-config.ts';
import { settingFindings } from '../../codex/loader/role-checks.ts';
import { roleFileFaults } from '../../codex/loader/role-file.ts';
import { scopeFolder } from '../../codex/paths.ts';
import type { Target } from '../../codex/target.ts';
import { isInside, realPath } from '../../files/paths.ts';
import { readRequiredBytes } from '../../files/read.ts';
import { locationOf } from '../../files/toml/locations.ts';
import { parseTomlBytes, textAt, type TomlFile } from '../../files/toml/parse.ts';
import { attempt, error, info, warning, type Finding } from '../../findings/findings.ts';
import { didYouMean } from '../../findings/near-miss.ts';
import { inlineCommand } from '../../shell/command-line.ts';

export interface ValidateInput {
  name: string;
  /** A file to check, whether or not it is installed. */
  file?: string;
  /** The config that must declare it. */
  config?: string;
  validate?: ValidateFunction;
}

export function roleNotFound(name: string, { roles, layers }: LoadedConfig): Finding {
  const folders = layers
    .filter(({ kind }) => kind === 'user' || kind === 'project')
    .map(({ folder }) => folder)
    .join(' or ');
  const hint = `${didYouMean(name, [...new Set(roles.map((role) => role.name))])}${inlineCommand('list')} shows the roles.`;
  return error('role-not-found', `There is no role \`${name}\` in ${folders}.`, { role: name, hint });
}

function instructionFindings(toml: TomlFile | undefined, findings: readonly Finding[]): Finding[] {
  if (!toml || 'developer_instructions' in toml.data || findings.some(({ code }) => code === 'missing-field'))
    return [];
  const detail = { file: toml.file, line: 1, hint: 'Add `developer_instructions`.' };
  return [warning('no-instructions', 'The role has no instructions of its own.', detail)];
}

function looseFileFindings(
  file: string,
  { name, validate }: ValidateInput,
  { config, codex }: LoadedConfig,
): Finding[] {
  const findings: Finding[] = [];
  const toml = attempt(findings, () => parseTomlBytes(readRequiredBytes(file), file));
  if (!toml) return findings;
  const ownName = textAt(toml.data, 'name')?.trim() || name;
  if (ownName !== name) {
    const detail = { ...locationOf(toml, 'name'), hint: 'Make the two agree: the name in the file wins.' };
    findings.push(error('name-mismatch', `This file names the role \`${ownName}\`, not \`${name}\`.`, detail));
  }
  findings.push(...roleFileFaults(toml, 'declared', codex, validate), ...settingFindings(toml, config, codex));
  return [...findings, ...instructionFindings(toml, findings)];
}

export function validateRole(input: ValidateInput, { place, codex, draft }: Omit<Target, 'scope'>): Finding[] {
  const { name, file } = input;
  const loaded = loadConfig(place, codex, draft, { validate: input.validate });
  const named = loaded.roles.filter((role) => role.name === name || role.declaredAs === name);
  const usesFile = (other: string | undefined): boolean =>
    other !== undefined && realPath(other) === realPath(file ?? '');
  const role =
    file === undefined ? (findRole(loaded, name) ?? named[0]) : named.findLast((each) => usesFile(each.file));
  if (role) {
    const renamed = (finding: Finding): Finding =>
      finding.code === 'name-mismatch' && role.name !== name ? { ...finding, severity: 'error' } : finding;
    // A broken definition beside the one that loads may be the very one that the user is editing.
    const findings = (file === undefined ? named : [role]).flatMap((each) => each.findings).map(renamed);
    return [...loaded.findings, ...findings, ...instructionFindings(role.toml, findings)];
  }
  if (file === undefined) return [...loaded.findings, roleNotFound(name, loaded)];
  const declaration = {
    'role-name': name,
    'role-config-file': file,
    ...(input.config
      ? { config: input.config }
      : {
          scope:
            isInside(scopeFolder(place, 'project'), file) && !isInside(place.codexHome, file) ? 'project' : 'global',
        }),
    description: attempt([], () => draft.readToml(file))?.data.description === undefined && '<when to use it>',
    'update-existing': named.length > 0,
  };
  const notInstalled = (input.config ? error : info)('not-installed', `Codex does not load this file as \`${name}\`.`, {
    file,
    hint: `Declare it with ${inlineCommand('install-role', declaration)}.`,
  });
  return [...(input.config ? loaded.findings : []), ...looseFileFindings(file, input, loaded), notInstalled];
}
