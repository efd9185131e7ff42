import { ignoredKeys } from '../../codex/loader/role-effects.ts';
import { agentTypeHidden, spawnArguments, subagentTools } from '../../codex/loader/subagent-tools.ts';
import type { Target } from '../../codex/target.ts';
import { textAt, type TomlFile } from '../../files/toml/parse.ts';
import { refuse, type Finding } from '../../findings/findings.ts';
import { offersRunRole } from '../../runner/mcp-servers.ts';
import { Destination, refuseExisting } from './destination.ts';
import { roleText, type RoleInput } from './role-text.ts';
import { putRoleFile, requireOwnFile, type RoleFilePlan } from './write.ts';

const LIMIT_KEYS = ['sandbox_mode', 'sandbox_workspace_write', 'default_permissions', 'web_search', 'mcp_servers'];

export interface CreateOptions {
  template?: TomlFile;
  updateExisting: boolean;
}

export interface CreatePlan extends RoleFilePlan {
  file: string;
  /** The arguments of a `spawn_agent` call that works on this Codex. */
  spawn: Record<string, string>;
  /** Whether the role has limits that a spawn ignores, and if so, whether it writes. */
  limits: 'none' | 'reader' | 'writer';
  hasRunRole: boolean;
}

export function planCreate(input: RoleInput, { template, updateExisting }: CreateOptions, target: Target): CreatePlan {
  const { draft } = target;
  const destination = new Destination(target);
  const existing = destination.existing(input.name);
  const file =
    existing?.file !== undefined && draft.isFile(existing.file) ? existing.file : destination.defaultFile(input.name);
  const current = draft.readToml(file);
  requireOwnFile(current, input.name);
  const sharer = destination.loaded.roles.find(
    (role) => role.file === file && role.name !== input.name && role.declaredAs,
  );
  if (sharer) {
    refuse('file-taken', `The role \`${sharer.name}\` uses this file.`, {
      file,
      hint: 'Give each role a file of its own first.',
    });
  }

  const findings: Finding[] = [];
  const description = input.description ?? (template || current.data.description ? undefined : existing?.description);
  const base = updateExisting && !template ? current : { file, text: template?.text ?? '', data: template?.data ?? {} };
  const toml = roleText({ ...input, description }, base, destination.loaded, findings);
  const repeats = toml.text === current.text && existing?.description === textAt(toml.data, 'description')?.trim();
  if (existing && !updateExisting && !repeats) refuseExisting(existing);
  findings.push(...putRoleFile(draft, toml));
  destination.register(input.name, textAt(toml.data, 'description') ?? '', file);

  const { after, findings: verdict } = destination.verify([{ name: input.name, file }]);
  const tools = subagentTools(after.config, after.codex, true);
  if (!tools.offersAgentType) findings.push(agentTypeHidden(after.codex));
  const spawn = spawnArguments(tools, {
    role: input.name,
    message: '<the task>',
    instructions: textAt(toml.data, 'developer_instructions'),
  });
  const hasLimits = ignoredKeys(toml.data, after.codex.version).some(([key = '']) => LIMIT_KEYS.includes(key));
  const limits = !hasLimits ? 'none' : (toml.data.sandbox_mode ?? 'read-only') === 'read-only' ? 'reader' : 'writer';
  const hasRunRole = offersRunRole(after.config);
  return { ...draft.plan([...findings, ...verdict]), settings: toml.data, file, spawn, limits, hasRunRole };
}
