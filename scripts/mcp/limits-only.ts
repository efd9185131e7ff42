// What of a role file counts in `run_role`. Its caller may be able to edit the file, so the role can only take away.
import { formatKey } from '../files/toml/format.ts';
import { isTable, type KeyPath, type Table, type Value } from '../files/toml/parse.ts';

const HARMLESS_KEYS = [
  'model',
  'model_reasoning_effort',
  'model_reasoning_summary',
  'model_verbosity',
  'personality',
  // These are only ever intersected with the caller's own.
  'sandbox_mode',
  'default_permissions',
  'permissions',
  'web_search',
];
/** To switch one of these off would lift a guard. */
const GUARD_FEATURE = /hook|proxy|sandbox|landlock|bwrap|mxc|guardian|masking|untrusted|approval|elicitation/;
const TOOL_FILTERS = ['enabled_tools', 'disabled_tools'];

type Keep = (key: string, value: Value | undefined) => Value | undefined;

/** The entries for which `keep` gives a value. The others are added to `leftOut`. */
function kept(table: Table, path: KeyPath, leftOut: string[], keep: Keep): Table {
  const entries = Object.entries(table).map(([key, value]) => [key, keep(key, value)] as const);
  leftOut.push(...entries.filter(([, value]) => value === undefined).map(([key]) => formatKey([...path, key])));
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

function skillsOff(key: string, value: Value | undefined, leftOut: string[]): Value | undefined {
  if (key !== 'config' || !Array.isArray(value)) {
    return value === false || (isTable(value) && value.enabled === false) ? value : undefined;
  }
  const rules = value.filter((rule) => isTable(rule) && rule.enabled === false);
  if (rules.length < value.length) leftOut.push('the entries of skills.config that switch a skill on');
  return rules;
}

export function limitsOnly(role: Table): { settings: Table; leftOut: string[] } {
  const leftOut: string[] = [];
  const settings = kept(role, [], leftOut, (key, value) => {
    if (HARMLESS_KEYS.includes(key)) return value;
    if (!isTable(value))
      return key.startsWith('include_') && key !== 'include_permissions_instructions' && value === false
        ? value
        : undefined;
    if (key === 'features')
      return kept(value, [key], leftOut, (name, flag) =>
        flag === false && !GUARD_FEATURE.test(name) ? flag : undefined,
      );
    if (key === 'skills') return kept(value, [key], leftOut, (name, inner) => skillsOff(name, inner, leftOut));
    if (key !== 'mcp_servers') return undefined;
    const off = kept(value, [key], leftOut, (_, server) => {
      if (!isTable(server)) return undefined;
      return server.enabled === false
        ? { enabled: false }
        : TOOL_FILTERS.some((filter) => filter in server)
          ? {}
          : undefined;
    });
    // An empty table switches off every server, so one that is only left empty must not pass for it.
    return Object.keys(off).length > 0 || Object.keys(value).length === 0 ? off : undefined;
  });
  return { settings, leftOut: leftOut.filter((key) => key !== 'mcp_servers') };
}

/** Whether a server's table lets one of its tools be used. */
export function allowsTool(server: Table, tool: string): boolean {
  const { enabled_tools: enabled, disabled_tools: disabled } = server;
  return (!Array.isArray(enabled) || enabled.includes(tool)) && !(Array.isArray(disabled) && disabled.includes(tool));
}
