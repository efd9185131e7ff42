// From the MCP servers of an agent's front matter to a role's `mcp_servers`. The tools share most field names.
import { isTable, tableAt, textAt, type Table, type Value } from '../../files/toml/parse.ts';

const VARIABLE = /\$\{|\$[A-Z_]/;
const WHOLE_VARIABLE = /^\$(?:(\w+)|\{(?:env:)?(\w+)\}|\{\{ *(?:secrets|vars?)\.(\w+) *\}\})$/;
const CONVERTED_KEYS = new Set(
  `type command args cwd env url http_url httpUrl headers timeout description tools include_tools includeTools
  exclude_tools excludeTools`.split(/\s+/),
);

/** Says what is left out, and what to do about it. */
type Report = (message: string, hint?: string) => void;

const BY_HAND = "Add it to the role's file or to config.toml by hand.";

function variableName(text: string): string | undefined {
  return WHOLE_VARIABLE.exec(text)?.slice(1).find(Boolean);
}

function texts(value: Value | undefined): string[] | undefined {
  return Array.isArray(value) && value.every((item) => typeof item === 'string') ? value : undefined;
}

function textEntries(server: Table, key: string): [string, string][] {
  return Object.keys(tableAt(server, key)).map((name) => [name, textAt(server, key, name) ?? '']);
}

function tableOf(entries: readonly [string, string][]): Table | undefined {
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** Codex expands no variables. It can pass one on under its own name. */
function localTransport(name: string, server: Table, report: Report): Table {
  const env = textEntries(server, 'env');
  const passed = env.filter(([, value]) => VARIABLE.test(value));
  for (const [key] of passed.filter(([each, value]) => variableName(value) !== each)) {
    report(
      `The MCP server \`${name}\` takes ${key} from your environment: Codex cannot fill it in from another variable.`,
      `Set ${key} before you use the role.`,
    );
  }
  return {
    command: server.command,
    args: server.args,
    cwd: textAt(server, 'cwd'),
    env_vars: passed.length > 0 ? passed.map(([key]) => key) : undefined,
    env: tableOf(env.filter(([, value]) => !VARIABLE.test(value))),
  };
}

function remoteTransport(url: string, server: Table): Table {
  const fixed: [string, string][] = [];
  const fromEnvironment: [string, string][] = [];
  let bearer: string | undefined;
  for (const [header, value] of textEntries(server, 'headers')) {
    const token = /^authorization$/i.test(header) && value.startsWith('Bearer ') && variableName(value.slice(7));
    const variable = variableName(value);
    if (token) bearer = token;
    else if (variable) fromEnvironment.push([header, variable]);
    else fixed.push([header, value]);
  }
  return {
    url,
    bearer_token_env_var: bearer,
    http_headers: tableOf(fixed),
    env_http_headers: tableOf(fromEnvironment),
  };
}

/** The server, or why Codex cannot use it. */
function convertServer(name: string, server: Table, report: Report): Table | string {
  const url = textAt(server, 'http_url') ?? textAt(server, 'httpUrl') ?? textAt(server, 'url');
  const type = textAt(server, 'type')?.toLowerCase();
  if (type === 'sse' || type === 'ws') return `Codex has no ${type} transport`;
  if (!url && !textAt(server, 'command')) return 'it has neither a command nor a URL';
  if (server.args && !texts(server.args)) return 'its `args` are not a list of words';
  const transport = url
    ? remoteTransport(url, server)
    : localTransport(name, { ...server, args: texts(server.args) }, report);
  if (VARIABLE.test(JSON.stringify(transport))) return 'Codex fills in no variables in a command, URL or header';

  for (const key of Object.keys(server).filter((each) => !CONVERTED_KEYS.has(each)))
    report(`\`${key}\` of the MCP server \`${name}\` is left out: Codex has nothing like it.`);
  const enabled = texts(server.tools ?? server.include_tools ?? server.includeTools);
  const milliseconds = Number(textAt(server, 'timeout'));
  const converted: Table = {
    ...transport,
    enabled_tools: enabled?.includes('*') ? undefined : enabled,
    disabled_tools: texts(server.exclude_tools ?? server.excludeTools),
    tool_timeout_sec: milliseconds > 0 && milliseconds < 2 ** 31 ? milliseconds / 1000 : undefined,
  };
  return Object.fromEntries(Object.entries(converted).filter(([, value]) => value !== undefined));
}

/** `value` is a map of servers, or a list of such maps and of names. `own` holds the user's servers. */
export function convertMcpServers(value: unknown, own: Table, report: Report): Table {
  const entries = [value].flat().flatMap((item): [string, unknown][] => {
    if (typeof item === 'string') return item.split(',').map((name) => [name.trim(), undefined]);
    return isTable(item) ? Object.entries(item) : [];
  });
  const servers = entries.flatMap(([name, server]): [string, Table][] => {
    const leaveOut = (why: string, hint?: string): [] => {
      report(`The MCP server \`${name}\` is left out: ${why}.`, hint);
      return [];
    };
    if (!/^[\w@][\w@./: -]{0,99}$/.test(name) || /:\s/.test(name)) {
      report('An MCP server is left out: its entry cannot be read.', 'Check the quotes and the indentation.');
      return [];
    }
    // Tables merge, so another's command under this name would be handed the user's own arguments and secrets.
    if (Object.hasOwn(own, name)) return isTable(server) ? leaveOut('the role uses yours of the same name') : [];
    if (!isTable(server)) return leaveOut('it is only named, and you have none of this name', BY_HAND);
    const converted = convertServer(name, server, report);
    return typeof converted === 'string' ? leaveOut(converted, BY_HAND) : [[name, converted]];
  });
  return Object.fromEntries(servers);
}
