// From an agent of any dialect to a Codex role, with a finding for all that does not carry over.
import { findModel, KNOWN_EFFORTS } from '../../codex/binary/catalogue.ts';
import type { Codex } from '../../codex/binary/installation.ts';
import type { LoadedConfig } from '../../codex/loader/load-config.ts';
import { settingFindings } from '../../codex/loader/role-checks.ts';
import { newToml } from '../../files/toml/edit.ts';
import { tableAt, type Table, type TomlFile } from '../../files/toml/parse.ts';
import { error, info, warning, type Finding, type FindingDetail } from '../../findings/findings.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import type { Agent } from './dialects/agent.ts';
import { textOf, valueOf } from './markdown/front-matter.ts';
import { convertMcpServers } from './mcp-servers.ts';

export type Inherited = Pick<LoadedConfig, 'config' | 'codex'>;

const EFFORT_KEYS = ['effort', 'reasoningEffort', 'reasoning-effort', 'reasoning_effort', 'model_reasoning_effort'];
const MCP_KEYS = ['mcpServers', 'mcp-servers', 'mcp_servers'];
/** These say how an agent is shown or filed, and not what it does. */
const LABEL_KEY =
  /^(color|emoji|icon|vibe|title|id|display_?name|category|tags|author|version|license|metadata|argument-hint|target|hidden|mode|kind|user-invo[ck]able)$/i;
/** Values that ask for what a role has anyway. */
const DEFAULT_VALUE =
  /^(\w+: inherit|tools: (\*|all|all tools)|mode: (subagent|all)|kind: local|permissionMode: default)$/i;
const VARIABLE_LINES_SHOWN = 20;

function reasonFor(key: string): [why: string, hint?: string] {
  if (key === 'tools' || key === 'disallowedTools')
    return [
      "Codex has no tool list for a role, so it gets all of its parent's tools",
      'State the limit in its instructions.',
    ];
  if (key === 'model')
    return ["Codex has no such model, so the role uses its parent's", "To pin one, set `model` in the role's file."];
  if (key.startsWith('permission'))
    return [
      "a spawned role keeps its parent's permissions",
      `The run command applies a sandbox: see ${inlineCommand('run --help')}.`,
    ];
  if (EFFORT_KEYS.includes(key)) return ["the role's model has no such effort, so the role uses its parent's"];
  return ['a Codex role has nothing like it'];
}

/** Copilot writes `GPT-5.5 (copilot)` or a list of choices, and OpenCode `openai/gpt-5.5`. */
function modelOf(value: unknown, { models }: Codex): string | undefined {
  for (const typed of [value].flat().filter((each) => typeof each === 'string')) {
    const [name = ''] = typed.toLowerCase().split('(');
    const slug = name
      .trim()
      .replace(/^[\w-]+\//, '')
      .replaceAll(' ', '-');
    if (models.some((model) => model.slug === typed)) return typed;
    if (slug === typed ? findModel(models, slug) : models.some((model) => model.slug === slug)) return slug;
  }
  return undefined;
}

function effortOf(
  typed: string | undefined,
  model: string | undefined,
  { config, codex }: Inherited,
): string | undefined {
  const effort = KNOWN_EFFORTS.find((known) => known === typed?.toLowerCase().replace(/^(x|extra)[\s_-]?/, 'x'));
  if (!effort) return undefined;
  const trial = toRole('', { model, model_reasoning_effort: effort });
  return settingFindings(trial, config, codex).some(({ code }) => code === 'unsupported-effort') ? undefined : effort;
}

function toRole(file: string, settings: Table): TomlFile {
  const edits = Object.entries(settings).flatMap(([key, value]) => (value === undefined ? [] : { path: [key], value }));
  return newToml(file, edits);
}

function variableFindings({ markdown, variables }: Agent, place: FindingDetail): Finding[] {
  if (!variables.test(markdown.body)) return [];
  const findings = markdown.body.split('\n').flatMap((text, index) => {
    const [variable] = variables.exec(text) ?? [];
    const detail = {
      ...place,
      line: markdown.bodyLine + index,
      hint: "The text is kept. Replace it in the role's file.",
    };
    return variable
      ? warning('unset-variable', `The prompt uses \`${variable}\`, which Codex does not fill in.`, detail)
      : [];
  });
  return findings.slice(0, VARIABLE_LINES_SHOWN);
}

function descriptionFindings({ markdown, description }: Agent, place: FindingDetail): Finding[] {
  const findings: Finding[] = [];
  if (markdown.doubtfulLine !== undefined) {
    const message = 'A line with the form of a field is kept as part of the description above it.';
    const hint = 'If it is a field, put the description in quotes.';
    findings.push(info('description-read', message, { ...place, line: markdown.doubtfulLine, hint }));
  }
  if (description !== textOf(markdown, 'description')) {
    const message = "`\\n` in the description's examples is a line break, as in Claude Code.";
    findings.push(info('description-read', message, { ...place, line: markdown.fields.get('description')?.line }));
  }
  return findings;
}

function faultsOf({ markdown, description }: Agent, file: string): Finding[] {
  const { fault, body } = markdown;
  if (fault) return [error('invalid-value', fault.message, { file, line: fault.line, hint: fault.hint })];
  const findings: Finding[] = [];
  if (!description) {
    const hint = 'Add one to the front matter: when the parent should use it.';
    findings.push(error('missing-field', 'The agent needs a `description`.', { file, line: 1, hint }));
  }
  if (!body.trim()) {
    const hint = 'Write it below the front matter.';
    findings.push(error('missing-field', 'The agent has no prompt.', { file, line: 1, hint }));
  }
  return findings;
}

/** `toml` is missing where a finding is an error. */
export function convertAgent(
  agent: Agent,
  file: string,
  inherited: Inherited,
): { toml?: TomlFile; findings: Finding[] } {
  const faults = faultsOf(agent, file);
  if (faults.length > 0) return { findings: faults };
  const { markdown, name, description } = agent;
  const place = { file, role: name };
  const findings = [...descriptionFindings(agent, place), ...variableFindings(agent, place)];

  const model = modelOf(valueOf(markdown, 'model'), inherited.codex);
  const effortKey = EFFORT_KEYS.find((key) => markdown.fields.has(key)) ?? '';
  const effort = effortOf(textOf(markdown, effortKey), model, inherited);
  const carried = ['name', 'description', model && 'model', effort && effortKey];
  let servers: Table = {};
  for (const [key, { value, line }] of markdown.fields) {
    const detail = { ...place, line };
    if (carried.includes(key) || !value) continue;
    if (agent.readOnlyKeys.includes(key)) {
      const message = `\`${key}\` lets the agent only read, so the role has sandbox_mode = "read-only".`;
      findings.push(info('made-read-only', message, detail));
    } else if (MCP_KEYS.includes(key)) {
      const report = (message: string, hint?: string): void =>
        void findings.push(warning('not-carried-over', message, { ...detail, hint }));
      servers = { ...servers, ...convertMcpServers(value, tableAt(inherited.config, 'mcp_servers'), report) };
    } else if (
      !DEFAULT_VALUE.test(
        `${key}: ${[value]
          .flat()
          .filter((each) => typeof each === 'string')
          .join()}`,
      )
    ) {
      const [why, hint] = reasonFor(key);
      findings.push(
        (LABEL_KEY.test(key) ? info : warning)('not-carried-over', `\`${key}\` is left out: ${why}.`, {
          ...detail,
          hint,
        }),
      );
    }
  }
  const toml = toRole(file, {
    name,
    description,
    model,
    model_reasoning_effort: effort,
    sandbox_mode: agent.readOnlyKeys.length > 0 ? 'read-only' : undefined,
    developer_instructions: markdown.body,
    mcp_servers: Object.keys(servers).length > 0 ? servers : undefined,
  });
  return { toml, findings };
}
