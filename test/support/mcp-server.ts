/** A stdio MCP server with one tool, which is named by its argument. */
export const MCP_SERVER = `
require('node:readline').createInterface({ input: process.stdin }).on('line', (line) => {
  const { id, method, params } = JSON.parse(line);
  const results = {
    initialize: { protocolVersion: params?.protocolVersion, capabilities: { tools: {} }, serverInfo: { name: 't', version: '1' } },
    'tools/list': { tools: [{ name: process.argv[2], description: 'A probe tool', inputSchema: { type: 'object' } }] },
  };
  const answer = results[method] ? { result: results[method] } : { error: { code: -32601, message: 'No' } };
  if (id !== undefined) console.log(JSON.stringify({ jsonrpc: '2.0', id, ...answer }));
});`;

/** `required` makes Codex wait for it, however busy the machine is. */
export function mcpTable(name, tool, extra = '') {
  return `[mcp_servers.${name}]\ncommand = '${process.execPath}'\nargs = ['$ROOT/mcp.cjs', '${tool}']\nrequired = true\nstartup_timeout_sec = 60\n${extra}\n`;
}
