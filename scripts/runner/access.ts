// What an agent can reach. It is settled when the agent is approved, and a later edit to its role cannot widen it.
import { hash } from 'node:crypto';
import { accessAt, intersectRules, isPlainPath, READ_ALL, staysWithin, type FileRule } from '../codex/file-rules.ts';
import { SANDBOX_MODES, WEB_SEARCH_MODES } from '../codex/loader/config-schema.ts';
import { layerSetting, managedSettings } from '../codex/loader/layers.ts';
import type { LoadedConfig } from '../codex/loader/load-config.ts';
import { BUILT_IN_PROFILES } from '../codex/loader/permission-profiles.ts';
import { allowedValues } from '../codex/loader/requirements.ts';
import type { RoleRequest } from '../codex/logs/thread-links.ts';
import { isInside, realPath, resolveUserPath } from '../files/paths.ts';
import { sameValue } from '../files/toml/confirm.ts';
import { mergeTables, tableAt, textAt, valueAt, type Table } from '../files/toml/parse.ts';
import { allowsWritesIn, profileLimits, roleProfile, type ProfileLimit } from './permissions.ts';
import { clearsMcpServers, type RunnableRole } from './runnable-role.ts';

export type SandboxMode = (typeof SANDBOX_MODES)[number];
export type WebSearchMode = (typeof WEB_SEARCH_MODES)[number];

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

/** Of our own MCP server, in the user's config. */
export const SERVER_NAME = 'rolecast';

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

/** The role's own word. The user's `sandbox_mode` is for the sessions that they sit at, and does not count. */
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

/** For the record that `usage` holds the thread's deeds against. */
export function askedBy(role: RunnableRole, loaded: LoadedConfig): RoleRequest {
  return { sandbox: namedSandbox(role, loaded), model: textAt(role.settings, 'model') };
}

/** The role's MCP tables. Codex makes even an on/off switch name a transport; the user's is then the real one. */
export function ownMcpServers({ settings }: RunnableRole, config: Table): Table {
  const entries = Object.keys(tableAt(settings, 'mcp_servers')).map((name) => {
    const server = tableAt(settings, 'mcp_servers', name);
    const isSwitch = 'enabled' in server && Object.keys(server).every((key) => /^(enabled|command|url)$/.test(key));
    const inherited = valueAt(config, ['mcp_servers', name]) !== undefined;
    return [name, inherited && (isSwitch || server.enabled === false) ? { enabled: server.enabled } : server];
  });
  return Object.fromEntries(entries);
}

export function allMcpServers(role: RunnableRole, config: Table): Table {
  return mergeTables(tableAt(config, 'mcp_servers'), ownMcpServers(role, config));
}

export function webSearchOf(config: Table): WebSearchMode {
  const features = tableAt(config, 'features');
  const isLive = features.web_search_cached !== true && (features.web_search_request ?? features.web_search) === true;
  return WEB_SEARCH_MODES.find((mode) => mode === config.web_search) ?? (isLive ? 'live' : 'cached');
}

export function narrowerSearch(left: WebSearchMode, right: WebSearchMode): WebSearchMode {
  return WEB_SEARCH_MODES.find((mode) => mode === left || mode === right) ?? 'disabled';
}

/** The widest mode up to `wanted` that the administrator allows. */
export function allowedSearch(wanted: WebSearchMode, { requirements }: LoadedConfig): WebSearchMode {
  const allowed = allowedValues(requirements, 'allowed_web_search_modes');
  return (
    WEB_SEARCH_MODES.slice(0, WEB_SEARCH_MODES.indexOf(wanted) + 1).findLast(
      (mode) => allowed?.includes(mode) ?? true,
    ) ?? 'disabled'
  );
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

/** Whether a server's table starts our own server, through which an agent could start more agents. */
export function startsRolecast({ command, args }: Table): boolean {
  const words = [command, args].flat().map(String);
  return words.includes('mcp') && words.some((word) => /(^|[\\/])rolecast(\.\w+|@.*)?$/.test(word));
}

function digestOf(server: Table): string {
  const plain = (_key: string, value: unknown): unknown => (typeof value === 'bigint' ? String(value) : value);
  return hash('sha256', JSON.stringify({ ...server, enabled: undefined }, plain)).slice(0, 16);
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
  const servers = clearsMcpServers(role) ? {} : allMcpServers(role, config);
  const isOn = (name: string): boolean =>
    ![servers, tableAt(managed, 'mcp_servers')].some((each) => valueAt(each, [name, 'enabled']) === false);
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
    mcpServers: Object.fromEntries(
      Object.keys(servers)
        .filter((name) => isOn(name) && name !== SERVER_NAME && !startsRolecast(tableAt(servers, name)))
        .map((name) => [name, digestOf(tableAt(servers, name))]),
    ),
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
