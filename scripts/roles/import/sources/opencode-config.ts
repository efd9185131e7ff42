// OpenCode also takes agents from the `agent` table of opencode.json, with the same fields as in front matter.
import { dirname, join, resolve } from 'node:path';
import { isInside, realPath } from '../../../files/paths.ts';
import { readRequiredBytes } from '../../../files/read.ts';
import { decodeText } from '../../../files/text.ts';
import { isTable, tableAt, textAt, type Table } from '../../../files/toml/parse.ts';
import { attempt, refuse, type Finding } from '../../../findings/findings.ts';
import { readAgent } from '../dialects/read-agent.ts';
import { parseMarkdown, type Field } from '../markdown/front-matter.ts';
import { failedSource, type Source } from './source.ts';

export const OPENCODE_CONFIG = /(^|[\\/])opencode\.jsonc?$/i;

const STRING = String.raw`("(?:[^"\\\n]|\\.)*"?)`;
const COMMENT = new RegExp(String.raw`${STRING}|//.*|/\*[^]*?(?:\*/|$)`, 'g');
const TRAILING_COMMA = new RegExp(String.raw`${STRING}|,(?=\s*[\]}])`, 'g');

/** Every scalar becomes text, as in front matter. */
function parseConfig(text: string, file: string): Table {
  try {
    const json = text.replace(COMMENT, '$1').replace(TRAILING_COMMA, '$1');
    return JSON.parse(json, (_key, value: unknown) => (typeof value === 'object' ? value : String(value)));
  } catch {
    return refuse('invalid-value', 'This is not valid JSON.', { file, hint: 'Check its commas and quotes.' });
  }
}

/** Fills in each `{file:PATH}`, as OpenCode does. */
function promptText(prompt: string, path: string, root: string): string {
  return prompt.replace(/\{file:([^{}]+)\}/g, (_reference, name: string) => {
    const target = resolve(dirname(path), name);
    const [boundary, real] = [realPath(root), realPath(target)];
    // A clone's .git holds its URL, with any credentials.
    if (name.startsWith('~') || !isInside(boundary, real) || isInside(join(boundary, '.git'), real))
      refuse('invalid-value', `The prompt's file ${name} is outside the collection.`, { hint: 'Copy it in.' });
    const text = decodeText(readRequiredBytes(target), target);
    return parseMarkdown(text)?.body ?? text;
  });
}

function configuredAgent(name: string, settings: Table, file: string, readPrompt: (prompt: string) => string): Source {
  const faults: Finding[] = [];
  const prompt = textAt(settings, 'prompt');
  const body = attempt(faults, () => readPrompt(prompt ?? ''));
  if (body === undefined) return { ...failedSource(file, faults), name };
  const entries = Object.entries({ mode: 'all', ...settings, name }).filter(([key]) => key !== 'prompt');
  const fields = new Map(entries.map(([key, value]): [string, Field] => [key, { value, line: 1 }]));
  const agent = readAgent({ fields, body, bodyLine: 1 }, file);
  if (prompt === undefined) agent.inactive ??= 'It has no prompt: it adjusts an agent that is defined elsewhere.';
  return { name, file, agent, faults };
}

/** Each agent is named in messages as `FILE#NAME`. A prompt's files must lie below `root`. */
export function opencodeSources(bytes: Buffer, file: string, path: string, root: string): Source[] {
  const faults: Finding[] = [];
  const config = attempt(faults, () => parseConfig(decodeText(bytes, file), file));
  if (faults.length > 0) return [failedSource(file, faults)];
  return Object.entries(tableAt(config, 'agent')).flatMap(([name, settings]) =>
    isTable(settings)
      ? configuredAgent(name.trim(), settings, `${file}#${name}`, (prompt) => promptText(prompt, path, root))
      : [],
  );
}
