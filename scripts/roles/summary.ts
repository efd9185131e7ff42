import { scopeOf } from '../codex/loader/layers.ts';
import { isListed, type LoadedConfig } from '../codex/loader/load-config.ts';
import type { Role, RoleStatus } from '../codex/loader/role-discovery.ts';
import type { Scope } from '../codex/paths.ts';
import { textAt } from '../files/toml/parse.ts';

/** A role as `list` and `doctor` report it. Null stands for "inherited". */
export interface RoleSummary {
  name: string;
  scope: Scope | 'system';
  file: string;
  status: RoleStatus;
  ignored: string[];
  model: string | null;
  effort: string | null;
}

/** By name, and among equal names the one that Codex lists first. */
export function summarizeRoles({ roles }: LoadedConfig): RoleSummary[] {
  const withFile = new Set(roles.filter(({ toml }) => toml).map(({ name, layer }) => `${layer.folder}\0${name}`));
  // A declaration that leads nowhere is a finding, and not a second role beside the file of that name.
  const isLeftover = (role: Role): boolean =>
    role.status === 'dropped' &&
    role.declaredAs !== undefined &&
    !role.toml &&
    withFile.has(`${role.layer.folder}\0${role.name}`);
  return roles
    .filter((role) => !isLeftover(role))
    .sort((a, b) => (a.name === b.name ? Number(isListed(b)) - Number(isListed(a)) : a.name < b.name ? -1 : 1))
    .map(({ name, layer, file, status, ignored, toml }) => ({
      name,
      scope: scopeOf(layer),
      file: file ?? layer.config.file,
      status,
      ignored,
      model: textAt(toml?.data, 'model') ?? null,
      effort: textAt(toml?.data, 'model_reasoning_effort') ?? null,
    }));
}
