// A role as `run` and `crew` take it: its instructions, and its settings ready to lay over the user's config.
import { dirname } from 'node:path';
import { GLOBAL_ONLY_KEYS } from '../codex/loader/layers.ts';
import { isListed, type LoadedConfig } from '../codex/loader/load-config.ts';
import type { Role } from '../codex/loader/role-discovery.ts';
import { IDENTITY_KEYS } from '../codex/loader/role-effects.ts';
import { withAbsolutePaths } from '../codex/loader/setting-paths.ts';
import { BUILT_IN_ROLES } from '../codex/loader/subagent-tools.ts';
import { textAt, type Table } from '../files/toml/parse.ts';
import { error, Refusal, refuse, warning, type Finding } from '../findings/findings.ts';
import { didYouMean } from '../findings/near-miss.ts';
import { inlineCommand } from '../shell/command-line.ts';

const NAMES_SHOWN = 20;

export interface RunnableRole {
  name: string;
  file?: string;
  description?: string;
  instructions?: string;
  settings: Table;
  findings: Finding[];
}

/** A link fails Codex's own spawn only: here rolecast reads the file. */
function faultsOf({ findings }: Role): Finding[] {
  return findings.filter(({ severity, code }) => severity === 'error' && code !== 'linked-role-file');
}

/** The role may well run here when it is dropped: the user may have switched off Codex's own subagents. */
function definitionOf({ roles }: LoadedConfig, name: string): Role | undefined {
  const named = roles.filter((role) => role.name === name && role.layer.trusted && role.status !== 'shadowed');
  return named.find(isListed) ?? named.findLast((role) => faultsOf(role).length === 0) ?? named.at(-1);
}

export function runnableNames(loaded: LoadedConfig): string[] {
  return [...new Set([...loaded.roles.map(({ name }) => name), ...BUILT_IN_ROLES])].filter((name) => {
    const role = definitionOf(loaded, name);
    return role ? faultsOf(role).length === 0 : BUILT_IN_ROLES.includes(name);
  });
}

function ownSettings({ toml, layer, name }: Role, findings: Finding[]): Table {
  if (!toml) return {};
  const settings = withAbsolutePaths(toml.data, dirname(toml.file));
  for (const key of [...IDENTITY_KEYS, 'developer_instructions']) delete settings[key];
  for (const key of layer.kind === 'project' ? GLOBAL_ONLY_KEYS.filter((each) => each in settings) : []) {
    delete settings[key];
    const detail = { file: toml.file, role: name, hint: 'Set it in your own config.toml, or in a global role.' };
    findings.push(warning('global-only-key', `A project's role cannot set \`${key}\`, so it is left out.`, detail));
  }
  return settings;
}

/** The model that a spawned role would have. */
function subagentDefaults({ config }: LoadedConfig): Table {
  const model = textAt(config, 'agents', 'default_subagent_model');
  const effort = textAt(config, 'agents', 'default_subagent_reasoning_effort');
  return { ...(model && { model }), ...(effort && { model_reasoning_effort: effort }) };
}

function refuseMissing(loaded: LoadedConfig, name: string): never {
  const untrusted = loaded.roles.find((role) => role.name === name);
  if (untrusted) {
    refuse('untrusted-role', `The role ${name} belongs to a project that is not trusted, so it does not run.`, {
      file: untrusted.file,
      hint: loaded.findings.find(({ code }) => code === 'untrusted-project')?.hint,
    });
  }
  const names = runnableNames(loaded);
  const shown = names.slice(0, NAMES_SHOWN).join(', ') + (names.length > NAMES_SHOWN ? ', …' : '');
  return refuse('role-not-found', `There is no role "${name}".`, {
    hint: `${didYouMean(name, names)}Roles: ${shown}.`,
  });
}

export function requireStarts({ starts, findings }: LoadedConfig): void {
  if (!starts) throw new Refusal(findings.filter(({ severity }) => severity === 'error'));
}

export function resolveRole(loaded: LoadedConfig, name: string): RunnableRole {
  requireStarts(loaded);
  const role = definitionOf(loaded, name);
  if (!role && !BUILT_IN_ROLES.includes(name)) refuseMissing(loaded, name);
  const faults = role ? faultsOf(role) : [];
  if (faults.length > 0) {
    const hint = `${inlineCommand('validate-role', { 'role-name': name })} shows every fault.`;
    throw new Refusal([
      error('broken-role', `The role ${name} cannot run: ${faults[0]?.message}`, { hint }),
      ...faults,
    ]);
  }
  const findings: Finding[] = [];
  return {
    name,
    file: role?.file,
    description: role?.description,
    instructions: textAt(role?.toml?.data, 'developer_instructions') ?? textAt(loaded.config, 'developer_instructions'),
    settings: { ...subagentDefaults(loaded), ...(role && ownSettings(role, findings)) },
    findings,
  };
}
