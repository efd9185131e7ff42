// All that `show` says of one role.
import { scopeOf } from '../../codex/loader/layers.ts';
import { findRole, type LoadedConfig } from '../../codex/loader/load-config.ts';
import type { RoleStatus } from '../../codex/loader/role-discovery.ts';
import { BUILT_IN_ROLES } from '../../codex/loader/subagent-tools.ts';
import { formatKey } from '../../files/toml/format.ts';
import { isTable, textAt, valueAt, type Value } from '../../files/toml/parse.ts';
import { Refusal, type Finding } from '../../findings/findings.ts';
import { offersRunRole } from '../../runner/mcp-servers.ts';
import { roleNotFound } from '../doctor/validate.ts';
import { predictRoutes, settingPaths, type Route, type RouteName } from './routes.ts';

export interface RoleDescription {
  name: string;
  scope: 'global' | 'project' | 'system' | 'built-in';
  status: RoleStatus;
  file: string | null;
  description: string | null;
  instructions: string | null;
  /** By key. A table or a list may hold a secret, so it is only said to be set. */
  settings: Record<string, string>;
  routes: Record<RouteName, Route>;
  /** Whether the config has the server that offers `run_role`. */
  hasRunRole: boolean;
  findings: Finding[];
}

function valueText(value: Value | undefined): string {
  if (typeof value !== 'object') return String(value);
  if (Object.keys(value).length === 0) return 'none';
  return isTable(value) && value.enabled === false ? 'off' : 'set';
}

export function describeRole(typed: string, loaded: LoadedConfig): RoleDescription {
  const role = findRole(loaded, typed) ?? loaded.roles.findLast(({ declaredAs }) => declaredAs === typed);
  if (!role && !BUILT_IN_ROLES.includes(typed)) throw new Refusal([roleNotFound(typed, loaded), ...loaded.fatal]);
  const name = role?.name ?? typed;
  const data = role?.toml?.data ?? {};
  // A definition that is hidden or broken may be the very one that the user is editing.
  const namesakes = loaded.roles.filter((each) => each.name === name);
  const concernsIt = ({ code }: Finding): boolean =>
    code !== 'untrusted-project' || namesakes.some(({ layer }) => !layer.trusted);
  return {
    name,
    scope: role ? scopeOf(role.layer) : 'built-in',
    status: role?.status ?? (loaded.starts ? 'ok' : 'dropped'),
    file: role ? (role.file ?? role.layer.config.file) : null,
    description: role?.description ?? null,
    instructions: textAt(data, 'developer_instructions') ?? null,
    settings: Object.fromEntries(settingPaths(data).map((path) => [formatKey(path), valueText(valueAt(data, path))])),
    routes: predictRoutes(name, role, loaded),
    hasRunRole: offersRunRole(loaded.config),
    findings: [...loaded.findings.filter(concernsIt), ...namesakes.flatMap(({ findings }) => findings)],
  };
}
