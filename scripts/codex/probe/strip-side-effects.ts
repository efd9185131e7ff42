// Takes out of a config or role file whatever could start a program, reach a host or hold a secret.
import { isTable, tableAt, type Table, type Value } from '../../files/toml/parse.ts';
import type { Codex } from '../binary/installation.ts';
import { configFaults } from '../loader/config-faults.ts';
import { CONFIG_FIELDS } from '../loader/config-schema.ts';

const SIDE_EFFECT_KEYS =
  `hooks notify otel analytics feedback plugins marketplaces apps cloud orchestrator realtime responses
  responses_api_metadata rollout_trace model_provider model_providers oss_provider log_dir sqlite_home js_repl_node_path
  shell_environment_policy cli_auth_credentials_store mcp_oauth_credentials_store mcp_enterprise_managed_auth
  forced_login_method forced_chatgpt_workspace_id experimental_thread_store browser_use computer_use code_mode`.split(
    /\s+/,
  );
const SIDE_EFFECT_FEATURE = /apps|connector|plugin|hook|remote|proxy|browser|computer/;
const SERVER_DETAILS = /^(command|url|args|env|bearer_token|http_headers|oauth)$/;

function hasSideEffects(key: string): boolean {
  return Object.hasOwn(CONFIG_FIELDS, key) && (SIDE_EFFECT_KEYS.includes(key) || /_(url|endpoint)$/.test(key));
}

function mapTable(table: Table, change: (value: Value | undefined, key: string) => Value | undefined): Table {
  const entries = Object.entries(table).map(([key, value]) => [key, change(value, key)]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

function withoutText(value: Value | undefined): Value | undefined {
  if (Array.isArray(value)) return value.map((item) => withoutText(item) ?? item);
  if (isTable(value)) return mapTable(value, withoutText);
  return typeof value === 'string' ? 'http://127.0.0.1:1/switched-off' : value;
}

/** A server keeps its shape, as a fault in that drops the role. */
function switchedOff(server: Value | undefined): Value | undefined {
  if (!isTable(server)) return withoutText(server);
  const enabled = typeof (server.enabled ?? true) === 'boolean' ? false : server.enabled;
  return { ...mapTable(server, (value, key) => (SERVER_DETAILS.test(key) ? withoutText(value) : value)), enabled };
}

/** Codex's verdict on the file stays the same. */
export function stripSideEffects(settings: Table, codex: Codex): Table {
  return mapTable(settings, (value, key) => {
    // None of these keys takes a number, so 0 keeps a faulty value faulty, and starts nothing.
    if (hasSideEffects(key)) return configFaults({ [key]: value }, codex).length > 0 ? 0n : undefined;
    if (!isTable(value)) return value;
    if (key === 'mcp_servers') return mapTable(value, switchedOff);
    if (key === 'profiles')
      return mapTable(value, (each, name) => (isTable(each) ? stripSideEffects(tableAt(value, name), codex) : each));
    if (key !== 'features') return value;
    return mapTable(value, (flag, name) =>
      SIDE_EFFECT_FEATURE.test(name) && (flag === true || isTable(flag)) ? undefined : flag,
    );
  });
}

/** For a file that we cannot parse, and so cannot strip. An escape could spell any key. */
export function mayHaveSideEffects(bytes: Buffer): boolean {
  return /mcp_servers|hooks|notify|otel|provider|_url|_endpoint|plugins|apps|\\[uUx]/.test(bytes.toString('latin1'));
}
