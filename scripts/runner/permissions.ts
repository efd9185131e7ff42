// The permission profiles that bound an agent: the user's and its role's. Unlike `sandbox_mode`, neither is a mere default.
import { accessAt, isPlainPath, type FileRule } from '../codex/file-rules.ts';
import type { LoadedConfig } from '../codex/loader/load-config.ts';
import {
  allowedProfiles,
  BUILT_IN_PROFILES,
  layerChoosingProfile,
  resolveProfile,
  type PermissionProfile,
} from '../codex/loader/permission-profiles.ts';
import { isInside } from '../files/paths.ts';
import { locationOf } from '../files/toml/locations.ts';
import { mergeTables, textAt, type Table } from '../files/toml/parse.ts';
import { refuse } from '../findings/findings.ts';
import type { RunnableRole } from './runnable-role.ts';

export interface ProfileLimit extends PermissionProfile {
  name: string;
  owner: 'role' | 'user' | 'administrator';
  /** Where it is chosen. */
  location: { file?: string; line?: number };
}

function limitOf(
  config: Table,
  name: string,
  cwd: string,
  about: Pick<ProfileLimit, 'owner' | 'location'>,
): ProfileLimit {
  const profile =
    resolveProfile(config, name, cwd) ??
    refuse('limit-not-held', `The permission profile ${name} cannot be read here, so an agent cannot be held to it.`, {
      ...about.location,
      hint: 'Define it, and each profile that it extends, under [permissions] in config.toml.',
    });
  return { ...profile, ...about, name };
}

/** The profile that Codex would run with here. A built-in one is only a default, unless the administrator chose it. */
export function configuredProfile({ layers, config, requirements, place }: LoadedConfig): ProfileLimit | undefined {
  const layer = layerChoosingProfile(layers);
  const chosen = textAt(layer?.settings, 'default_permissions');
  const required = textAt(requirements.settings, 'default_permissions');
  if (layer && chosen !== undefined && (allowedProfiles(requirements)?.includes(chosen) ?? true)) {
    if (layer.kind !== 'managed' && BUILT_IN_PROFILES.has(chosen)) return undefined;
    const owner = layer.kind === 'managed' ? 'administrator' : 'user';
    return limitOf(config, chosen, place.cwd, { owner, location: locationOf(layer.config, 'default_permissions') });
  }
  if (required === undefined || BUILT_IN_PROFILES.has(required)) return undefined;
  const location = locationOf(requirements.toml, 'default_permissions');
  return limitOf(config, required, place.cwd, { owner: 'administrator', location });
}

export function roleProfile(
  { settings, file }: RunnableRole,
  { config, place }: LoadedConfig,
): ProfileLimit | undefined {
  const name = textAt(settings, 'default_permissions');
  if (name === undefined || BUILT_IN_PROFILES.has(name)) return undefined;
  return limitOf(mergeTables(config, settings), name, place.cwd, { owner: 'role', location: { file, line: 1 } });
}

/** The user's is read without the role's settings, which could otherwise define it anew. */
export function profileLimits(role: RunnableRole, loaded: LoadedConfig): ProfileLimit[] {
  return [configuredProfile(loaded), roleProfile(role, loaded)].filter((limit) => limit !== undefined);
}

export function allowsWritesIn({ files }: PermissionProfile, folder: string): boolean {
  const isBelow = (rule: FileRule): boolean =>
    rule.access === 'write' && isPlainPath(rule) && isInside(folder, rule.path);
  return accessAt(files, folder) === 'write' || files.some(isBelow);
}

/** For `--sandbox-mode workspace-write`, which the user typed: it opens the project to writes, and nothing to reads. */
export function withProjectWritable(limit: ProfileLimit, cwd: string): ProfileLimit {
  if (limit.owner === 'administrator' || accessAt(limit.files, cwd) !== 'read') return limit;
  return { ...limit, files: [...limit.files.filter(({ path }) => path !== cwd), { path: cwd, access: 'write' }] };
}
