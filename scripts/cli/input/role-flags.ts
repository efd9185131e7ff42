// The flags that describe a role, for `create` and `write-role-config`.
import { findModel, KNOWN_EFFORTS } from '../../codex/binary/catalogue.ts';
import type { Codex } from '../../codex/binary/installation.ts';
import { SANDBOX_MODES, WEB_SEARCH_MODES } from '../../codex/loader/config-schema.ts';
import { nicknameProblem } from '../../codex/loader/role-file.ts';
import { Draft } from '../../files/change/draft.ts';
import { readStandardInput, STANDARD_INPUT } from '../../files/read.ts';
import { decodeText, readText } from '../../files/text.ts';
import { textAt, valueAt, type Table } from '../../files/toml/parse.ts';
import { attempt, refuse } from '../../findings/findings.ts';
import type { McpChoice } from '../../roles/edit/mcp-edits.ts';
import { nameProblem } from '../../roles/edit/name.ts';
import { INHERIT, type RoleInput } from '../../roles/edit/role-text.ts';
import { foldValue, UsageError, type Arguments, type Flags } from './arguments.ts';

export const NAME_FLAG: Flags = {
  'role-name': { value: 'NAME', help: "The role's name, as spawn calls give it", suggest: 'roles' },
};
export const DESCRIPTION_FLAG: Flags = { description: { value: 'TEXT', help: 'When the parent should use the role' } };

export const ROLE_FLAGS: Flags = {
  ...NAME_FLAG,
  ...DESCRIPTION_FLAG,
  model: { value: 'MODEL|inherit', help: "The role's model" },
  reasoning: { value: 'EFFORT|inherit', help: 'Its reasoning effort', suggest: [INHERIT, ...KNOWN_EFFORTS] },
  'developer-instructions': { value: 'TEXT', help: 'Its instructions' },
  'developer-instructions-file': { value: 'FILE', help: 'The same from a file; - is standard input' },
  'nickname-candidates': { value: 'A,B', repeatable: true, help: 'Display names for its agents' },
  'sandbox-mode': { value: 'MODE', help: SANDBOX_MODES.join(', '), suggest: SANDBOX_MODES },
  'network-access': { value: 'true|false', optionalValue: true, help: 'Network in the workspace-write sandbox' },
  'writable-roots': { value: 'DIR,DIR', repeatable: true, help: 'More folders that it may write' },
  'web-search': { value: 'MODE', help: WEB_SEARCH_MODES.join(', '), suggest: WEB_SEARCH_MODES },
  'mcp-clear': { help: 'Switch off every MCP server that is configured now' },
  'mcp-enable': { value: 'A,B', repeatable: true, help: 'Switch on these MCP servers' },
  'mcp-disable': { value: 'A,B', repeatable: true, help: 'Switch off these MCP servers' },
};

/** The keys that a flag can set. */
const FLAG_OF_KEY = {
  description: 'description',
  nickname_candidates: 'nickname-candidates',
  model: 'model',
  model_reasoning_effort: 'reasoning',
  sandbox_mode: 'sandbox-mode',
  'sandbox_workspace_write.network_access': 'network-access',
  'sandbox_workspace_write.writable_roots': 'writable-roots',
  web_search: 'web-search',
  mcp_servers: 'mcp-clear, --mcp-enable, --mcp-disable',
};

/** A role that was imported or written by hand may have any name, so only a new one is held to our rules. */
export function requireUsableName(name: string | undefined, exists: (name: string) => boolean): void {
  const problem = name && nameProblem(name);
  if (!problem || exists(name)) return;
  throw new UsageError(`The name "${name}" ${problem}.`, 'For a new role, choose a name such as api-reviewer.');
}

/** The name that a role file gives itself, if it can be read. */
export function nameInFile(file: string | undefined): string | undefined {
  return file && textAt(attempt([], () => new Draft().readToml(file))?.data, 'name')?.trim();
}

function instructions(args: Arguments): string | undefined {
  const file = args.path('developer-instructions-file');
  if (file === undefined) return args.word('developer-instructions') && args.text('developer-instructions');
  if (args.has('developer-instructions')) {
    throw new UsageError(
      'The instructions are given twice.',
      'Use --developer-instructions or its -file form, not both.',
    );
  }
  const piped = ['-', '/dev/stdin'].includes(args.text('developer-instructions-file') ?? '');
  const text = piped ? decodeText(readStandardInput(), STANDARD_INPUT) : readText(file);
  return text.trim()
    ? text
    : refuse('invalid-value', 'The instructions are empty.', {
        file: piped ? undefined : file,
        hint: 'Write what the role is to do.',
      });
}

/** Only a model that we know has its case corrected: another provider's names may depend on case. */
export function modelName(typed: string, codex: Codex): string {
  const folded = foldValue(typed);
  return folded === INHERIT || findModel(codex.models, folded)?.slug === folded ? folded : typed.trim();
}

function mcpChoice(args: Arguments): McpChoice {
  const [enable = [], disable = []] = [args.list('mcp-enable'), args.list('mcp-disable')];
  const both = enable.find((name) => disable.includes(name));
  if (both) throw new UsageError(`The MCP server ${both} is both enabled and disabled.`, 'Name it once.');
  return { clear: args.has('mcp-clear'), enable, disable };
}

export function readRoleFlags(args: Arguments, codex: Codex): Partial<RoleInput> {
  const nicknames = args.list('nickname-candidates');
  const problem = nicknames && nicknameProblem(nicknames);
  if (problem) throw new UsageError(`--nickname-candidates ${problem}.`, 'Codex would drop the role.');
  const [model, effort] = [args.word('model'), args.word('reasoning')];
  const network = args.choice('network-access', ['true', 'false']);
  return {
    name: args.word('role-name'),
    description: args.word('description'),
    model: model && modelName(model, codex),
    effort: effort?.toLowerCase(),
    instructions: instructions(args),
    nicknames,
    sandboxMode: args.choice('sandbox-mode', SANDBOX_MODES),
    networkAccess: network && network === 'true',
    writableRoots: args.list('writable-roots'),
    webSearch: args.choice('web-search', WEB_SEARCH_MODES),
    mcp: mcpChoice(args),
  };
}

/** `answers` holds each required input under its flag's name. */
export function requireAnswers(answers: Record<string, unknown>): void {
  const missing = Object.keys(answers).filter((flag) => answers[flag] === undefined);
  if (missing.length === 0) return;
  const hint =
    missing.includes('model') || missing.includes('reasoning')
      ? "For --model and --reasoning, `inherit` keeps the parent's. "
      : '';
  throw new UsageError(
    `Missing: ${missing.map((flag) => `--${flag}`).join(', ')}.`,
    `Nothing was written. ${hint}See --help.`,
  );
}

export function describeSettings(settings: Table): {
  lines: string[];
  fields: { configured: string[]; available: string[] };
} {
  const configured = Object.keys(settings);
  const unset = Object.entries(FLAG_OF_KEY).filter(([key]) => valueAt(settings, key.split('.')) === undefined);
  const shown = (key: string): string =>
    /^(name|model.*|sandbox_mode|web_search)$/.test(key) && typeof settings[key] === 'string'
      ? `${key} = ${settings[key]}`
      : key;
  return {
    fields: { configured, available: unset.map(([key]) => key) },
    lines: [
      'Configured now:',
      ...configured.map((key) => `  ${shown(key)}`),
      'Available but not set:',
      ...unset.map(([key, flag]) => `  ${key} (--${flag})`),
      '  others, by hand: see references/role-config-reference.md',
    ],
  };
}
