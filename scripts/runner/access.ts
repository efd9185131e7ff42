// What an agent can reach. It is settled when the agent is approved, and a later edit to its role cannot widen it.
import { hash } from 'node:crypto';
import { SANDBOX_MODES, WEB_SEARCH_MODES } from '../codex/loader/config-schema.ts';
import { layerSetting } from '../codex/loader/layers.ts';
import type { LoadedConfig } from '../codex/loader/load-config.ts';
import { BUILT_IN_PROFILES } from '../codex/loader/permission-faults.ts';
import { isInside, realPath, resolveUserPath } from '../files/paths.ts';
import { mergeTables, tableAt, textAt, valueAt, type Table } from '../files/toml/parse.ts';
import { clearsMcpServers, type RunnableRole } from './runnable-role.ts';

export type SandboxMode = (typeof SANDBOX_MODES)[number];

export interface Access {
  /** Folders of the project, relative to it. With none, the agent is read-only. */
  writable: string[];
  extraRoots: string[];
  network: boolean;
  webSearch: (typeof WEB_SEARCH_MODES)[number];
  /** By name, with a digest of each definition: a name alone may come to stand for another program. */
  mcpServers: Record<string, string>;
  featuresOff: string[];
}

/** Apps and plugins bring MCP servers of their own. */
const MCP_FEATURES = ['apps', 'plugins'];

export const LEAST_ACCESS: Access = {
  writable: [],
  extraRoots: [],
  network: false,
  webSearch: 'disabled',
  mcpServers: {},
  featuresOff: MCP_FEATURES,
};

/** The role's own word. The user's `sandbox_mode` is for the sessions that they sit at, and does not count. */
export function namedSandbox({ settings }: RunnableRole): SandboxMode | undefined {
  const named = settings.sandbox_mode ?? BUILT_IN_PROFILES.get(textAt(settings, 'default_permissions') ?? '');
  return SANDBOX_MODES.find((mode) => mode === named);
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

function webSearchOf(config: Table): Access['webSearch'] {
  const olderSwitch = valueAt(config, ['features', 'web_search_request']) === true;
  return WEB_SEARCH_MODES.find((mode) => mode === config.web_search) ?? (olderSwitch ? 'live' : 'cached');
}

function writableRoots(merged: Table, { layers }: LoadedConfig): string[] {
  const key = ['sandbox_workspace_write', 'writable_roots'];
  const roots = valueAt(merged, key);
  return Array.isArray(roots)
    ? roots.map((root) => resolveUserPath(layerSetting(layers, key).folder, String(root)))
    : [];
}

function digestOf(server: Table): string {
  const plain = (_key: string, value: unknown): unknown => (typeof value === 'bigint' ? String(value) : value);
  return hash('sha256', JSON.stringify({ ...server, enabled: undefined }, plain)).slice(0, 16);
}

export function accessOf(role: RunnableRole, loaded: LoadedConfig, writable: string[]): Access {
  const { config } = loaded;
  const merged = mergeTables(config, role.settings);
  const servers = clearsMcpServers(role) ? {} : allMcpServers(role, config);
  const features = tableAt(role.settings, 'features');
  const writes = writable.length > 0;
  return {
    writable,
    extraRoots: writes ? writableRoots(merged, loaded) : [],
    network: writes && valueAt(merged, ['sandbox_workspace_write', 'network_access']) === true,
    webSearch: webSearchOf(merged),
    mcpServers: Object.fromEntries(
      Object.keys(servers)
        .filter((name) => valueAt(servers, [name, 'enabled']) !== false)
        .map((name) => [name, digestOf(tableAt(servers, name))]),
    ),
    featuresOff: [
      ...Object.keys(features).filter((name) => features[name] === false),
      ...(clearsMcpServers(role) ? MCP_FEATURES : []),
    ],
  };
}

/** What both allow. The folders are the caller's to check, as a write beyond the limit is refused and not trimmed. */
export function narrowed(access: Access, limit: Access): Access {
  const rank = (each: Access): number => WEB_SEARCH_MODES.indexOf(each.webSearch);
  return {
    writable: access.writable,
    extraRoots: access.extraRoots.filter((root) =>
      limit.extraRoots.some((allowed) => isInside(realPath(allowed), realPath(root))),
    ),
    network: access.network && limit.network,
    webSearch: (rank(access) < rank(limit) ? access : limit).webSearch,
    mcpServers: Object.fromEntries(
      Object.entries(access.mcpServers).filter(([name, digest]) => limit.mcpServers[name] === digest),
    ),
    featuresOff: [...new Set([...access.featuresOff, ...limit.featuresOff])],
  };
}

export function describeAccess({ writable, extraRoots, network, webSearch, mcpServers }: Access): string {
  const folders = [...writable.map((folder) => (folder === '.' ? 'the project' : `${folder}/`)), ...extraRoots];
  return [
    folders.length > 0 ? `writes ${folders.join(', ')}` : 'read-only',
    network && 'network',
    webSearch === 'disabled' ? 'no web search' : `${webSearch} web search`,
    Object.keys(mcpServers).length > 0 && `MCP ${Object.keys(mcpServers).join(', ')}`,
  ]
    .filter(Boolean)
    .join('; ');
}
