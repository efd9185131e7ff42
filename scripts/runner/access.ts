// What an agent can reach. It is settled when the agent is approved, and a later edit to its role cannot widen it.
import { accessAt, intersectRules, isPlainPath, READ_ALL, staysWithin, type FileRule } from '../codex/file-rules.ts';
import { SANDBOX_MODES } from '../codex/loader/config-schema.ts';
import { layerSetting, managedSettings } from '../codex/loader/layers.ts';
import type { LoadedConfig } from '../codex/loader/load-config.ts';
import { BUILT_IN_PROFILES } from '../codex/loader/permission-profiles.ts';
import type { RoleRequest } from '../codex/logs/thread-links.ts';
import { isInside, realPath, resolveUserPath } from '../files/paths.ts';
import { sameValue } from '../files/toml/confirm.ts';
import { mergeTables, tableAt, textAt, valueAt, type Table } from '../files/toml/parse.ts';
import { clearsMcpServers, usableMcpServers } from './mcp-servers.ts';
import { allowsWritesIn, profileLimits, roleProfile, type ProfileLimit } from './permissions.ts';
import type { RunnableRole } from './runnable-role.ts';
import { allowedSearch, narrowerSearch, webSearchOf, type WebSearchMode } from './web-search.ts';

export type SandboxMode = (typeof SANDBOX_MODES)[number];

export interface Access {
  /** Folders of the project, relative to it. With none, the agent is read-only. */
  writable: string[];
  extraRoots: string[];
  network: boolean;
  webSearch: WebSearchMode;
  /** By name, with a digest of each definition: a name alone may come to stand for another program. */
  mcpServers: Record<string, string>;
  featuresOff: string[];
  /** The most that permission profiles allow. Without any, everything can be read. */
  fileLimits?: FileRule[];
}

/** Apps and plugins bring MCP servers of their own. */
export const MCP_FEATURES = ['apps', 'plugins'];

export const LEAST_ACCESS: Access = {
  writable: [],
  extraRoots: [],
  network: false,
  webSearch: 'disabled',
  mcpServers: {},
  featuresOff: MCP_FEATURES,
};

/** What the role itself names. The user's `sandbox_mode` is for their interactive sessions, and does not count. */
export function namedSandbox(role: RunnableRole, loaded: LoadedConfig): SandboxMode | undefined {
  const { sandbox_mode: mode, default_permissions: profile } = role.settings;
  const own = roleProfile(role, loaded);
  const ofProfile = own
    ? allowsWritesIn(own, loaded.place.cwd)
      ? 'workspace-write'
      : 'read-only'
    : BUILT_IN_PROFILES.get(String(profile));
  // Of a role that has both, the narrower counts.
  return SANDBOX_MODES.find((each) => each === mode || each === ofProfile);
}

/** Recorded for `usage`, which compares it with what the thread did. */
export function askedBy(role: RunnableRole, loaded: LoadedConfig): RoleRequest {
  return { sandbox: namedSandbox(role, loaded), model: textAt(role.settings, 'model') };
}

function writableRoots(settings: Table, { layers }: LoadedConfig): string[] {
  const key = ['sandbox_workspace_write', 'writable_roots'];
  const roots = valueAt(settings, key);
  return Array.isArray(roots)
    ? roots.map((root) => resolveUserPath(layerSetting(layers, key).folder, String(root)))
    : [];
}

/** What a writer may reach beyond the project: by its role's own profile, or else by `[sandbox_workspace_write]`. */
function beyondProject(
  settings: Table,
  limits: readonly ProfileLimit[],
  loaded: LoadedConfig,
): Pick<Access, 'extraRoots' | 'network'> {
  const own = limits.find(({ owner }) => owner === 'role');
  const ownRoots = own?.files.filter(
    (rule) => rule.access === 'write' && isPlainPath(rule) && !isInside(loaded.place.cwd, rule.path),
  );
  const roots = ownRoots?.map(({ path }) => path) ?? writableRoots(settings, loaded);
  const wantsNetwork = own !== undefined || valueAt(settings, ['sandbox_workspace_write', 'network_access']) === true;
  // Two sets of rules for domains cannot be made into one.
  const ruleSets = limits.map(({ network }) => network).filter((network) => Object.keys(network).length > 1);
  return {
    extraRoots: roots.filter((root) => limits.every(({ files }) => accessAt(files, root) === 'write')),
    network:
      wantsNetwork &&
      limits.every(({ network }) => network.enabled === true) &&
      ruleSets.every((each) => sameValue(each, ruleSets[0])),
  };
}

export function intersectLimits(...limits: (FileRule[] | undefined)[]): FileRule[] | undefined {
  return limits.reduce((left, right) => (left && right ? intersectRules(left, right) : (left ?? right)), undefined);
}

export function accessOf(
  role: RunnableRole,
  loaded: LoadedConfig,
  writable: string[],
  limits = profileLimits(role, loaded),
): Access {
  const { config, layers } = loaded;
  const managed = managedSettings(layers);
  const asked = mergeTables(config, role.settings);
  const effective = mergeTables(asked, managed);
  const features = tableAt(role.settings, 'features');
  // Codex reads `[sandbox_workspace_write]` with `sandbox_mode`, and not with a permission profile.
  const sources = 'default_permissions' in role.settings ? [{}, {}] : [asked, effective];
  const [wanted, forced] = sources.map((settings) => beyondProject(settings, limits, loaded));
  const writes = writable.length > 0;
  return {
    writable,
    extraRoots: (writes && wanted?.extraRoots.filter((root) => forced?.extraRoots.includes(root))) || [],
    network: Boolean(writes && wanted?.network && forced?.network),
    webSearch: allowedSearch(narrowerSearch(webSearchOf(asked), webSearchOf(effective)), loaded),
    mcpServers: usableMcpServers(role, config, managed),
    featuresOff: [
      ...Object.keys(features).filter((name) => features[name] === false),
      ...(clearsMcpServers(role) ? MCP_FEATURES : []),
    ],
    fileLimits: intersectLimits(...limits.map(({ files }) => files)),
  };
}

/** What both allow. The folders are the caller's to check, as a write beyond the limit is refused and not trimmed. */
export function narrowed(access: Access, limit: Access): Access {
  return {
    writable: access.writable,
    extraRoots: access.extraRoots.filter((root) =>
      limit.extraRoots.some((allowed) => isInside(realPath(allowed), realPath(root))),
    ),
    network: access.network && limit.network,
    webSearch: narrowerSearch(access.webSearch, limit.webSearch),
    mcpServers: Object.fromEntries(
      Object.entries(access.mcpServers).filter(([name, digest]) => limit.mcpServers[name] === digest),
    ),
    featuresOff: [...new Set([...access.featuresOff, ...limit.featuresOff])],
    fileLimits: intersectLimits(access.fileLimits, limit.fileLimits),
  };
}

export function describeAccess(access: Access): string {
  const { writable, extraRoots, network, webSearch, mcpServers, fileLimits } = access;
  const hidesFiles = fileLimits && !staysWithin([READ_ALL], fileLimits);
  const folders = [...writable.map((folder) => (folder === '.' ? 'the project' : `${folder}/`)), ...extraRoots];
  return [
    folders.length > 0 ? `writes ${folders.join(', ')}` : 'read-only',
    hidesFiles && 'some files hidden',
    network && 'network',
    webSearch === 'disabled' ? 'no web search' : `${webSearch} web search`,
    Object.keys(mcpServers).length > 0 && `MCP ${Object.keys(mcpServers).join(', ')}`,
  ]
    .filter(Boolean)
    .join('; ');
}
