// The faults for which Codex refuses one role file or one declaration.
import type { ValidateFunction } from 'ajv';
import { locationOf } from '../../files/toml/locations.ts';
import { textAt, valueAt, type KeyPath, type TomlFile } from '../../files/toml/parse.ts';
import { error, warning, type Finding } from '../../findings/findings.ts';
import type { Codex } from '../binary/installation.ts';
import { asMeasured, versionHas } from '../binary/versions.ts';
import { configFaults } from './config-faults.ts';

export function nicknameProblem(nicknames: readonly string[]): string | undefined {
  const trimmed = nicknames.map((nickname) => nickname.trim());
  if (trimmed.length === 0) return 'needs at least one name';
  if (new Set(trimmed).size < trimmed.length) return 'repeats a name';
  return trimmed.every((nickname) => /^[\w -]+$/.test(nickname))
    ? undefined
    : 'takes ASCII letters, digits, space, - and _ only';
}

/** `table` is the declaration's path, or empty for a role file. */
export function identityFaults(toml: TomlFile, table: KeyPath): Finding[] {
  const findings: Finding[] = [];
  for (const key of table.length === 0 ? ['description', 'developer_instructions'] : ['description']) {
    if (textAt(toml.data, ...table, key)?.trim() === '') {
      findings.push(
        error('invalid-value', `\`${key}\` is blank.`, { ...locationOf(toml, ...table, key), hint: 'Fill it in.' }),
      );
    }
  }
  const nicknames = valueAt(toml.data, [...table, 'nickname_candidates']);
  const problem = Array.isArray(nicknames) ? nicknameProblem(nicknames.map(String)) : undefined;
  if (problem) {
    const place = locationOf(toml, ...table, 'nickname_candidates');
    findings.push(
      error('invalid-nickname', `\`nickname_candidates\` ${problem}.`, {
        ...place,
        hint: 'Correct the list, or remove it.',
      }),
    );
  }
  return findings;
}

export function roleFileFaults(
  toml: TomlFile,
  form: 'standalone' | 'declared',
  codex: Codex,
  validate?: ValidateFunction,
): Finding[] {
  const strict = versionHas('readsRoleFileAtStart', codex);
  const findings = configFaults(toml.data, codex, validate).map(({ code, message, hint, path, mayBeNew }) => {
    const finding = (strict || code !== 'unknown-key' ? error : warning)(code, message, {
      hint,
      ...locationOf(toml, ...path),
    });
    return mayBeNew && !validate ? asMeasured(finding, codex) : finding;
  });
  if (strict) findings.push(...identityFaults(toml, []));
  for (const key of form === 'standalone' ? ['name', 'developer_instructions'] : []) {
    if (toml.data[key] === undefined || (key === 'name' && textAt(toml.data, key)?.trim() === '')) {
      const hint = `Add \`${key} = "…"\` above the first table.`;
      findings.push(
        error('missing-field', `A standalone role file needs \`${key}\`.`, { ...locationOf(toml, key), hint }),
      );
    }
  }
  return findings;
}
