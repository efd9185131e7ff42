import { basename } from 'node:path';
import { loadConfig } from '../../codex/loader/load-config.ts';
import { settingFindings } from '../../codex/loader/role-checks.ts';
import { roleFileFaults } from '../../codex/loader/role-file.ts';
import type { Target } from '../../codex/target.ts';
import type { Draft, Plan } from '../../files/change/draft.ts';
import { textAt, type Table, type TomlFile } from '../../files/toml/parse.ts';
import { info, refuse, type Finding } from '../../findings/findings.ts';
import { roleText, type RoleInput } from './role-text.ts';

export interface RoleFilePlan extends Plan {
  /** All that the file holds afterwards. */
  settings: Table;
}

/** A role file is never a link, since today's Codex cannot spawn one. */
export function putRoleFile(draft: Draft, { file, text }: Pick<TomlFile, 'file' | 'text'>): Finding[] {
  const wasLink = draft.isLink(file);
  draft.replace(file, text);
  return wasLink
    ? [info('link-replaced', 'This link becomes a regular file. What it led to is unchanged.', { file })]
    : [];
}

export function requireOwnFile(base: TomlFile, name: string): void {
  const owner = textAt(base.data, 'name')?.trim() || name;
  if (owner === name) return;
  refuse('file-taken', `This file holds the role \`${owner}\`.`, {
    file: base.file,
    hint: 'Choose another name or file, or move this one.',
  });
}

export function planRoleFile(input: RoleInput, file: string, { place, codex, draft }: Target): RoleFilePlan {
  if (basename(file) === 'config.toml') {
    refuse('file-taken', 'A role cannot be written to config.toml.', {
      file,
      hint: `Use a file such as agents/${input.name}.toml.`,
    });
  }
  const loaded = loadConfig(place, codex, draft);
  const base = draft.readToml(file);
  requireOwnFile(base, input.name);
  const findings: Finding[] = [];
  const toml = roleText(input, base, loaded, findings);
  findings.push(
    ...putRoleFile(draft, toml),
    ...roleFileFaults(toml, 'declared', codex),
    ...settingFindings(toml, loaded.config, loaded.codex),
  );
  return { ...draft.plan(findings), settings: toml.data };
}
