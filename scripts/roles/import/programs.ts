// What an imported role would start or connect to, in a form that its new owner can read.
import { locationOf } from '../../files/toml/locations.ts';
import { tableAt, textAt, type Table, type TomlFile } from '../../files/toml/parse.ts';
import { warning, type Finding } from '../../findings/findings.ts';
import { HIDDEN } from '../../findings/secrets.ts';

const SECRET_NAME = /(key|token|secret|password|pat)$/i;
/** Only a single word is hidden, so that a script cannot pass for a secret. */
const SECRET_VALUE = /^[\w.+/=-]+$/;

export function hideUrlSecrets(text: string): string {
  return text.replace(/(?<=:\/\/)[^\s/@]+(?=@)/g, HIDDEN).replace(/(?<=[?&][\w-]{1,64}=)[\w.+/=%-]+/g, HIDDEN);
}

function commandLine(words: readonly string[]): string {
  const shown = words.map((word, index) => {
    const previous = words[index - 1] ?? '';
    if (previous.startsWith('-') && SECRET_NAME.test(previous) && SECRET_VALUE.test(word)) return HIDDEN;
    const [, name = '', value = ''] = /^([\w-]+)=(.+)$/.exec(word) ?? [];
    if (SECRET_NAME.test(name) && SECRET_VALUE.test(value)) return `${name}=${HIDDEN}`;
    const header = /^((?:authorization|[\w-]*(?:key|token)): ?(?:bearer |basic )?)[\w.+/=-]+$/i;
    const safe = hideUrlSecrets(word).replace(header, `$1${HIDDEN}`);
    return /[\s"']|^$/.test(word) ? JSON.stringify(safe) : safe;
  });
  return shown.join(' ');
}

function describeServer(server: Table): string {
  const texts = (...values: unknown[]): string[] => values.flat().filter((value) => typeof value === 'string');
  const url = textAt(server, 'url');
  const variables = texts(
    Object.keys(tableAt(server, 'env')),
    server.env_vars,
    server.bearer_token_env_var,
    Object.values(tableAt(server, 'env_http_headers')),
  );
  const action = url
    ? `connects to ${hideUrlSecrets(url)}`
    : `runs: ${commandLine(texts(server.command, server.args))}`;
  return variables.length > 0 ? `${action} (with ${variables.join(', ')})` : action;
}

export function programWarnings(toml: TomlFile, role: string): Finding[] {
  const warn = (message: string, ...path: string[]): Finding =>
    warning('runs-programs', message, { ...locationOf(toml, ...path), role, hint: 'Read it before you use the role.' });
  const servers = Object.keys(tableAt(toml.data, 'mcp_servers')).flatMap((name) => {
    const server = tableAt(toml.data, 'mcp_servers', name);
    return server.enabled === false
      ? []
      : warn(`The MCP server \`${name}\` ${describeServer(server)}`, 'mcp_servers', name);
  });
  const others = ['hooks', 'notify'].filter((key) => key in toml.data);
  return [...servers, ...others.map((key) => warn(`\`${key}\` can start programs on your machine.`, key))];
}
