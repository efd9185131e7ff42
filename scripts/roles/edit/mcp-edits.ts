// Codex drops a role whose MCP entry has no transport, and a server's real transport may hold a secret.
import { versionHas } from '../../codex/binary/versions.ts';
import type { LoadedConfig } from '../../codex/loader/load-config.ts';
import type { TomlEdit } from '../../files/toml/confirm.ts';
import { mergeTables, tableAt, textAt, type Table } from '../../files/toml/parse.ts';
import { error, info, warning, type Finding } from '../../findings/findings.ts';
import { didYouMean } from '../../findings/near-miss.ts';

export interface McpChoice {
  clear: boolean;
  enable: string[];
  disable: string[];
}

const PLACEHOLDERS = { command: 'see-config-toml', url: 'https://see-config-toml.invalid' };
const PLAIN_URL = /^https?:\/\/[\w.-]+(:\d+)?(\/([a-z-]{1,16}|v\d+))*\/?$/;
const PLAIN_COMMAND = /^[^=\s]+$|^([A-Za-z]:)?[\\/][^=]*[\\/][^=\s]+$/;

function transportOf(server: Table): 'command' | 'url' {
  return 'url' in server ? 'url' : 'command';
}

/** The server's own command or address, if it plainly holds no secret. */
function shareableTransport(server: Table): string | undefined {
  const key = transportOf(server);
  const value = textAt(server, key) ?? '';
  return (key === 'url' ? PLAIN_URL : PLAIN_COMMAND).test(value) ? value : undefined;
}

export function mcpEdits(choice: McpChoice, role: Table, loaded: LoadedConfig, findings: Finding[]): TomlEdit[] {
  const servers = loaded.layers.map(({ config }) => tableAt(config.data, 'mcp_servers')).reduce(mergeTables, {});
  const known = [...new Set([...Object.keys(servers), ...Object.keys(tableAt(role, 'mcp_servers'))])];
  const hint = (name: string): string => `${didYouMean(name, known)}Your servers: ${known.join(', ') || 'none'}.`;

  const edit = (name: string, enabled: boolean): TomlEdit[] => {
    const path = ['mcp_servers', name];
    const own = tableAt(role, ...path);
    const server = tableAt(servers, name);
    const key = transportOf(server);
    const toggle = { path: [...path, 'enabled'], value: enabled };
    if (!known.includes(name)) {
      findings.push(
        (enabled ? error : warning)('unknown-mcp-server', `No MCP server is named ${name}.`, { hint: hint(name) }),
      );
    }
    const ownTransport = textAt(own, transportOf(own));
    if (ownTransport !== undefined && !Object.values(PLACEHOLDERS).includes(ownTransport)) return [toggle];
    const transport = enabled ? shareableTransport(server) : PLACEHOLDERS[key];
    // Where a role's entry takes effect, a placeholder would replace the real transport.
    if (transport !== undefined || !versionHas('wholeRoleFileApplies', loaded.codex) || !known.includes(name)) {
      return [{ path: [...path, key], value: transport ?? PLACEHOLDERS[key] }, toggle];
    }
    const message = `The ${key} of ${name} may hold a secret, so it is not copied into the role.`;
    findings.push(
      server.enabled === false
        ? error('mcp-secret', message, {
            hint: 'Enable it in config.toml, or move the secret to an environment variable.',
          })
        : info('mcp-secret', `${message} The role inherits the server, which is on.`),
    );
    return [{ path }];
  };

  // Tables merge, so an empty one clears nothing in Codex: each server is switched off by name.
  const disabled = new Set([
    ...choice.disable,
    ...(choice.clear ? known.filter((name) => !choice.enable.includes(name)) : []),
  ]);
  if (choice.clear && known.length === 0 && disabled.size + choice.enable.length === 0)
    return [{ path: ['mcp_servers'], value: {} }];
  return [
    ...[...new Set(choice.enable)].flatMap((name) => edit(name, true)),
    ...[...disabled].flatMap((name) => edit(name, false)),
  ];
}
