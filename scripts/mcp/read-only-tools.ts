// Leaves a role only those MCP tools that are themselves marked read-only.
import { listAll } from '../codex/app-server/ask.ts';
import type { AppServer } from '../codex/app-server/server.ts';
import type { ThreadSettings } from '../codex/app-server/thread-start.ts';
import { Thread } from '../codex/app-server/thread.ts';
import { tableAt, type Table } from '../files/toml/parse.ts';
import { allowsTool } from './limits-only.ts';

interface ServerStatus {
  name: string;
  tools: Record<string, { name: string; annotations?: { readOnlyHint?: boolean } }>;
}

export const TOOL_NAME = 'run_role';

/** Codex lists a server's tools only for a thread, so one is opened that gets no turn. */
async function listServers(server: AppServer, settings: ThreadSettings): Promise<ServerStatus[]> {
  const thread = await Thread.start(server, { ...settings, ephemeral: true }, { onActivity() {} });
  try {
    return await listAll<ServerStatus>(server, 'mcpServerStatus/list', {
      threadId: thread.id,
      detail: 'toolsAndAuthOnly',
    });
  } finally {
    await thread.release();
  }
}

/** `[mcp_servers]` with a list of tools for each of `names`, and what the lists leave out. `filters` are the role's own. */
export async function readOnlyTools(
  server: AppServer,
  settings: ThreadSettings,
  names: readonly string[],
  filters: Table,
): Promise<{ servers: Table; withheld: string[] }> {
  const listed = names.length > 0 ? await listServers(server, settings) : [];
  const withheld: string[] = [];
  const entries = names.map((name) => {
    const tools = Object.values(listed.find((each) => each.name === name)?.tools ?? {}).filter((tool) =>
      allowsTool(tableAt(filters, name), tool.name),
    );
    const safe = tools.filter((tool) => tool.annotations?.readOnlyHint === true && tool.name !== TOOL_NAME);
    withheld.push(...tools.filter((tool) => !safe.includes(tool)).map((tool) => `${name}.${tool.name}`));
    return [name, safe.length > 0 ? { enabled_tools: safe.map((tool) => tool.name) } : { enabled: false }];
  });
  return { servers: Object.fromEntries(entries), withheld };
}
