// Which MCP servers a role has, its own and the user's together.
import { hash } from 'node:crypto';
import { isTable, mergeTables, tableAt, valueAt, type Table } from '../files/toml/parse.ts';
import type { RunnableRole } from './runnable-role.ts';

/** The name of our own MCP server in the user's config. */
export const SERVER_NAME = 'rolecast';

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

/** An empty `[mcp_servers]` in a role switches every server off. */
export function clearsMcpServers({ settings }: RunnableRole): boolean {
  return isTable(settings.mcp_servers) && Object.keys(tableAt(settings, 'mcp_servers')).length === 0;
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

export function offersRunRole(config: Table): boolean {
  const server = tableAt(config, 'mcp_servers', SERVER_NAME);
  return startsRolecast(server) && server.enabled !== false;
}

/** The digest of each server that an agent may use, by name. `managed` is the administrator's config. */
export function usableMcpServers(role: RunnableRole, config: Table, managed: Table): Record<string, string> {
  const servers = clearsMcpServers(role) ? {} : allMcpServers(role, config);
  const isOn = (name: string): boolean =>
    ![servers, tableAt(managed, 'mcp_servers')].some((each) => valueAt(each, [name, 'enabled']) === false);
  return Object.fromEntries(
    Object.keys(servers)
      .filter((name) => isOn(name) && name !== SERVER_NAME && !startsRolecast(tableAt(servers, name)))
      .map((name) => [name, digestOf(tableAt(servers, name))]),
  );
}
