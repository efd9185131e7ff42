// A Claude Code subagent is Markdown: settings in YAML front matter, and the prompt below it.
import { parseDocument } from 'yaml';
import { findModel, KNOWN_EFFORTS } from '../../codex/binary/catalogue.ts';
import type { Codex } from '../../codex/binary/installation.ts';
import { stem } from '../../files/paths.ts';
import { lineAt } from '../../files/text.ts';
import { newToml } from '../../files/toml/edit.ts';
import { isTable, type TomlFile } from '../../files/toml/parse.ts';
import { info, refuse, warning, type Finding } from '../../findings/findings.ts';

const FRONT_MATTER = /^---[ \t]*\r?\n([^]*?)^---[ \t]*(?:\r?\n|$)/m;
const NO_TOOL_LISTS = "Codex has no tool list for a role, so it gets all of its parent's tools";
const REASONS: Record<string, [why: string, hint: string]> = {
  tools: [NO_TOOL_LISTS, 'State the limit in its instructions. `rolecast run` enforces read-only.'],
  disallowedTools: [NO_TOOL_LISTS, 'State the limit in its instructions. `rolecast run` enforces read-only.'],
  model: ["Codex has no such model, so the role uses its parent's", '`rolecast create --update-existing` can pin one.'],
  permissionMode: ["a spawned role keeps its parent's permissions", '`rolecast run` applies a sandbox.'],
};

export function hasFrontMatter(text: string): boolean {
  return /^\s*---[ \t]*[\r\n]/.test(text);
}

/** Claude Code also takes front matter that is not YAML, such as a description with `: ` in it. */
function readByLine(source: string): Record<string, unknown> {
  const fields = source.split(/^(?=[\w-]+:)(?!(?:user|assistant|Context|Examples?):)/m);
  return Object.fromEntries(
    fields.flatMap((field) => {
      const [, key, value = ''] = /^([\w-]+):([^]*)/.exec(field) ?? [];
      const alone = parseDocument(field, { schema: 'failsafe' });
      const isYaml = alone.errors.length === 0 && (key !== 'description' || /^\s*["'>|]/.test(value));
      return key ? [[key, isYaml ? alone.get(key) : value.trim().replace(/^"([^]*)"$/, '$1')]] : [];
    }),
  );
}

function readFields(source: string, file: string): Record<string, unknown> {
  const document = parseDocument(source, { schema: 'failsafe' });
  if (document.errors.length > 0) return readByLine(source);
  let fields: unknown;
  try {
    fields = document.toJS({ maxAliasCount: 100 });
  } catch {
    return readByLine(source);
  }
  if (!isTable(fields)) {
    refuse('invalid-value', 'The front matter has no `key: value` lines.', {
      file,
      line: 2,
      hint: 'Give `name` and `description`.',
    });
  }
  // In YAML a plain value ends at " #", but the author of a description meant all of it.
  const whole = /^description:[ \t]+([^\s"'>|].* #.*)$/m.exec(source)?.[1];
  return whole ? { ...fields, description: whole.trim() } : fields;
}

export function convertSubagent(markdown: string, file: string, codex: Codex, findings: Finding[]): TomlFile {
  const [head, source = ''] =
    FRONT_MATTER.exec(markdown) ??
    refuse('invalid-value', 'The front matter is never closed.', {
      file,
      line: 1,
      hint: 'End it with a line of `---`.',
    });
  const fields = readFields(source, file);
  const text = (key: string): string | undefined =>
    (typeof fields[key] === 'string' && fields[key].trim()) || undefined;
  const name = text('name') ?? stem(file);
  const [model = 'inherit', effort = ''] = [text('model'), text('effort')];
  const carried: Record<string, string | undefined> = {
    name,
    // Claude Code writes the line breaks of a description as a backslash and an n.
    description: text('description')?.replace(/(?<!:)\\n(?=[\s\\<A-Z]|user:|assistant:)|(?<=:)\\n(?=[\\<])/g, '\n'),
    model: findModel(codex.models, model) && model,
    effort: KNOWN_EFFORTS.find((known) => known === effort),
  };
  for (const key of Object.keys(fields)) {
    if (Object.hasOwn(carried, key) && (carried[key] || key === 'description' || text(key) === 'inherit')) continue;
    if (key === 'tools' && /^(\*|all tools)$/i.test(text(key) ?? '')) continue;
    const [why, hint] = Object.hasOwn(REASONS, key) ? (REASONS[key] ?? []) : [];
    const line = lineAt(markdown, Math.max(0, markdown.indexOf(`\n${key}:`) + 1));
    const message = `\`${key}\` is left out: ${why ?? 'a Codex role has nothing like it'}.`;
    findings.push((key === 'color' ? info : warning)('not-carried-over', message, { file, line, role: name, hint }));
  }
  const body = markdown.slice(markdown.indexOf(head) + head.length).replace(/^\s*\n/, '');
  const settings = {
    name,
    description: carried.description,
    model: carried.model,
    model_reasoning_effort: carried.effort,
    developer_instructions: body.trim() ? body : undefined,
  };
  return newToml(
    file,
    Object.entries(settings).flatMap(([key, value]) => (value === undefined ? [] : { path: [key], value })),
  );
}
