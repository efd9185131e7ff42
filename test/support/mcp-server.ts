/** A stdio MCP server whose tools are named by its arguments. One that ends in `_ro` is marked read-only. */
export const MCP_SERVER = `
const tools = process.argv.slice(2).map((name) => ({ name, description: 'A probe tool', inputSchema: { type: 'object' }, annotations: { readOnlyHint: name.endsWith('_ro') } }));
require('node:fs').writeFileSync(__dirname + '/started-' + process.argv[2], '');
require('node:readline').createInterface({ input: process.stdin }).on('line', (line) => {
  const { id, method, params } = JSON.parse(line);
  const results = {
    initialize: { protocolVersion: params?.protocolVersion, capabilities: { tools: {} }, serverInfo: { name: 't', version: '1' } },
    'tools/list': { tools },
    'tools/call': { content: [{ type: 'text', text: 'called ' + params?.name }] },
  };
  const answer = results[method] ? { result: results[method] } : { error: { code: -32601, message: 'No' } };
  if (id !== undefined) console.log(JSON.stringify({ jsonrpc: '2.0', id, ...answer }));
});`;

/** `required` makes Codex wait for it, however busy the machine is. */
export function mcpTable(name, tools, extra = '') {
  const args = ['$ROOT/mcp.cjs', tools].flat().map((arg) => `'${arg}'`);
  return `[mcp_servers.${name}]\ncommand = '${process.execPath}'\nargs = [${args}]\nrequired = true\nstartup_timeout_sec = 60\n${extra}\n`;
}
