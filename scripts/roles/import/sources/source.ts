import { stem } from '../../../files/paths.ts';
import { decodeText } from '../../../files/text.ts';
import { textAt, type TomlFile } from '../../../files/toml/parse.ts';
import { attempt, refuse, type Finding } from '../../../findings/findings.ts';
import { nameFromFile, type Agent } from '../dialects/agent.ts';
import { readAgent } from '../dialects/read-agent.ts';
import { parseMarkdown, type MarkdownFile } from '../markdown/front-matter.ts';
import { asStandalone, readToml, type Declaration } from './codex-role.ts';

export const MARKDOWN = /\.(md|markdown)$/i;
export const FORMATS_HINT =
  'A role is TOML with `developer_instructions`; an agent is Markdown that starts with `---` front matter.';

/** A file that is meant as an agent. It has `toml` or `agent`, or else faults. */
export interface Source {
  name: string;
  /** As messages name it: a path, or a place in a repository. */
  file: string;
  toml?: TomlFile;
  agent?: Agent;
  faults: Finding[];
  /** Why it is imported only when it is asked for by name. */
  doubt?: string;
}

export interface Skipped {
  file: string;
  reason: string;
}

export interface Collection {
  sources: Source[];
  skipped: Skipped[];
}

export function failedSource(file: string, faults: Finding[]): Source {
  // A fault from reading names the path, which for a repository is a temporary one.
  return { name: nameFromFile(file), file, faults: faults.map((fault) => ({ ...fault, file })) };
}

function refuseOther(file: string): never {
  return refuse('not-a-role', 'This is neither a Codex role nor an agent in Markdown.', { file, hint: FORMATS_HINT });
}

/** `parsed` saves reading the front matter again. */
export function markdownSource(bytes: Buffer, file: string, parsed?: MarkdownFile): Source {
  const faults: Finding[] = [];
  const agent = attempt(faults, () => {
    const text = decodeText(bytes, file);
    return readAgent(parsed ?? parseMarkdown(text) ?? refuseOther(file), file);
  });
  return agent ? { name: agent.name, file, agent, faults } : failedSource(file, faults);
}

export function tomlSource(bytes: Buffer, file: string, declaration?: Declaration): Source {
  const faults: Finding[] = [];
  const toml = attempt(faults, () => {
    const read = readToml(bytes, file);
    const isRole = ['developer_instructions', 'instructions', 'prompt', 'description'].some((key) => key in read.data);
    return isRole || declaration ? asStandalone(read, declaration) : refuseOther(file);
  });
  return toml
    ? { name: textAt(toml.data, 'name')?.trim() || stem(file), file, toml, faults }
    : failedSource(file, faults);
}
