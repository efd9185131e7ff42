// The values that Codex refuses to read, in config.toml and in role files alike.
import type { ErrorObject, ValidateFunction } from 'ajv';
import { formatKey } from '../../files/toml/format.ts';
import { isTable, tableAt, textAt, valueAt, type KeyPath, type Table, type Value } from '../../files/toml/parse.ts';
import { didYouMean, nearMisses } from '../../findings/near-miss.ts';
import { KNOWN_EFFORTS } from '../binary/catalogue.ts';
import type { Codex } from '../binary/installation.ts';
import { versionHas } from '../binary/versions.ts';
import { AGENT_SETTINGS, ROLE_FIELDS } from './config-schema.ts';
import { validateConfig } from './config-validator.ts';

export interface Fault {
  code: 'unknown-key' | 'invalid-value' | 'missing-field' | 'mcp-transport';
  path: KeyPath;
  message: string;
  hint: string;
  /** A later Codex may well accept it: a key, a choice or a table of options that it has gained. */
  mayBeNew?: boolean;
}

/** Names that other tools use, or that people expect, and that spelling alone would not match. */
const KEY_SYNONYMS: Record<string, string> = {
  effort: 'model_reasoning_effort',
  reasoning: 'model_reasoning_effort',
  reasoning_effort: 'model_reasoning_effort',
  prompt: 'developer_instructions',
  system_prompt: 'developer_instructions',
  sandbox: 'sandbox_mode',
  nicknames: 'nickname_candidates',
};
const TYPE_NAMES: Record<string, string> = {
  string: 'a string',
  boolean: 'true or false',
  integer: 'a whole number',
  number: 'a number',
  array: 'a list',
  object: 'a table',
};
const COMMAND_ONLY = ['args', 'env', 'env_vars', 'cwd'];
const URL_ONLY = ['url', 'bearer_token_env_var', 'http_headers', 'env_http_headers', 'oauth', 'oauth_resource', 'auth'];
const RESERVED_PROVIDERS = ['openai', 'ollama', 'lmstudio'];

export function likelyKeys(key: string): string[] {
  const snakeCase = key.replace(/(?<=[a-z])(?=[A-Z])|[- ]/g, '_').toLowerCase();
  const synonym = Object.hasOwn(KEY_SYNONYMS, snakeCase) ? KEY_SYNONYMS[snakeCase] : undefined;
  return synonym ? [synonym] : nearMisses(key, Object.keys(ROLE_FIELDS));
}

/** JSON has one kind of number, so a float gets a fraction that keeps it from passing as an integer. */
function asJson(value: Value | undefined): unknown {
  if (typeof value === 'bigint') return Number(value);
  if (typeof value === 'number') return Number.isInteger(value) ? value + 0.5 : value;
  if (value instanceof Date) return value.toISOString();
  if (Array.isArray(value)) return value.map(asJson);
  return isTable(value) ? Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, asJson(inner)])) : value;
}

export function invalid(path: KeyPath, problem: string, hint = 'Correct the value, or remove the key.'): Fault {
  return { code: 'invalid-value', path, message: `\`${formatKey(path)}\` ${problem}.`, hint };
}

function describe({ instancePath, keyword, params }: ErrorObject, data: Table): Fault {
  const path = instancePath
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
  switch (keyword) {
    case 'additionalProperties': {
      const key = String(params.additionalProperty);
      const likely = path.length === 0 ? likelyKeys(key) : [];
      const hint = likely.length > 0 ? `Did you mean \`${likely.slice(0, 3).join('` or `')}\`?` : 'Remove it.';
      return {
        code: 'unknown-key',
        path: [...path, key],
        message: `\`${formatKey([...path, key])}\` is not a key that Codex knows.`,
        hint,
      };
    }
    case 'required':
      return {
        code: 'missing-field',
        path,
        message: `\`${formatKey(path)}\` lacks \`${params.missingProperty}\`.`,
        hint: 'Add it.',
      };
    case 'enum': {
      const allowed: string[] = params.allowedValues;
      const guess = didYouMean(textAt(data, ...path) ?? '', allowed);
      return invalid(path, 'has a value that Codex refuses', `${guess}Valid values: ${allowed.join(', ')}.`);
    }
    case 'type': {
      const types = [params.type].flat().join().replace('object,array', 'object').split(',');
      const swallowed = path.length === 2 && path[0] === 'agents' && types[0] === 'object';
      const hint = swallowed
        ? 'A key below [agents] is read as a role. Move a top-level key above the first table, and remove any other.'
        : undefined;
      return invalid(path, `must be ${types.map((type) => TYPE_NAMES[type] ?? type).join(', or ')}`, hint);
    }
    case 'minimum':
      return invalid(path, `must be at least ${params.limit}`);
    case 'maxItems':
      return invalid(path, 'must be a table, not a list', `Write [${formatKey(path)}] with single brackets.`);
    case 'minLength':
    case 'minProperties':
      return invalid(path, 'must not be empty');
    default:
      return invalid(path, 'has a value that Codex refuses');
  }
}

/** A schema of alternatives reports each one that failed. One error for a value, with all its choices, is enough. */
function condense(errors: readonly ErrorObject[]): ErrorObject[] {
  const condensed = new Map<string, ErrorObject>();
  for (const each of errors.filter(({ keyword }) => !['if', 'oneOf', 'anyOf'].includes(keyword))) {
    const key = `${each.instancePath} ${each.params.additionalProperty ?? each.params.missingProperty}`;
    const earlier = condensed.get(key);
    if (each.keyword === 'enum') {
      const allowedValues = [...(earlier?.params.allowedValues ?? []), ...each.params.allowedValues];
      condensed.set(key, { ...each, params: { allowedValues } });
    } else if (!earlier) {
      condensed.set(key, each);
    }
  }
  return [...condensed.values()];
}

function isNewAgentSetting([table, key = '', ...rest]: KeyPath): boolean {
  return (
    table === 'agents' && rest.length === 0 && ![AGENT_SETTINGS, ROLE_FIELDS].some((known) => Object.hasOwn(known, key))
  );
}

function schemaFaults(data: Table, validate: ValidateFunction): Fault[] {
  if (validate(asJson(data))) return [];
  return condense(validate.errors ?? []).map((each) => {
    const fault = describe(each, data);
    const isOptions = isTable(valueAt(data, fault.path));
    return {
      ...fault,
      mayBeNew:
        isOptions ||
        each.keyword === 'additionalProperties' ||
        each.keyword === 'enum' ||
        isNewAgentSetting(fault.path),
    };
  });
}

function mcpFaults(data: Table): Fault[] {
  return Object.entries(tableAt(data, 'mcp_servers')).flatMap(([name, server]): Fault[] => {
    if (!isTable(server)) return [];
    const path = ['mcp_servers', name];
    const transport = ['command', 'url'].find((key) => key in server);
    if (!transport) {
      const message = `\`${formatKey(path)}\` has neither \`command\` nor \`url\` (Codex: "invalid transport").`;
      const others = Object.keys(tableAt(data, 'mcp_servers')).filter((other) => other !== name);
      const hint = didYouMean(name, others).trim() || "Add the server's command or url, even to switch it off.";
      return [{ code: 'mcp-transport', path, message, hint }];
    }
    return [...(transport === 'command' ? URL_ONLY : COMMAND_ONLY), 'bearer_token']
      .filter((key) => key in server)
      .map((key) => ({
        ...invalid([...path, key], `does not go with \`${transport}\``, 'Remove it.'),
        code: 'mcp-transport',
      }));
  });
}

function providerFaults(data: Table): Fault[] {
  return Object.entries(tableAt(data, 'model_providers')).flatMap(([id, provider]) => {
    const path = ['model_providers', id];
    if (RESERVED_PROVIDERS.includes(id)) return invalid(path, 'is a built-in provider', 'Give yours another id.');
    const unnamed = isTable(provider) && !id.startsWith('amazon-bedrock') && !textAt(provider, 'name')?.trim();
    return unnamed ? invalid(path, 'needs a `name`', 'Add one.') : [];
  });
}

function otherFaults(data: Table, codex: Codex): Fault[] {
  const faults: Fault[] = [];
  const agents = tableAt(data, 'agents');
  if ('max_threads' in agents && 'max_concurrent_threads_per_session' in agents) {
    faults.push(
      invalid(
        ['agents', 'max_threads'],
        'clashes with its other name, `max_concurrent_threads_per_session`',
        'Keep one of the two.',
      ),
    );
  }
  const effort = textAt(data, 'model_reasoning_effort');
  if (effort && versionHas('fixedEfforts', codex)) {
    const efforts = KNOWN_EFFORTS.slice(0, KNOWN_EFFORTS.indexOf('xhigh') + 1);
    const hint = `Valid values: ${efforts.join(', ')}.`;
    if (!efforts.includes(effort))
      faults.push(invalid(['model_reasoning_effort'], `is unknown to Codex ${codex.version}`, hint));
  }
  return faults;
}

export function configFaults(data: Table, codex: Codex, validate: ValidateFunction = validateConfig): Fault[] {
  return [...schemaFaults(data, validate), ...mcpFaults(data), ...providerFaults(data), ...otherFaults(data, codex)];
}
