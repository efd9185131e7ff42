// Reads the roles that `import` is pointed at, each as the TOML that would be installed.
import { basename } from 'node:path';
import type { Codex } from '../../codex/binary/installation.ts';
import { stem } from '../../files/paths.ts';
import { readRequiredBytes, statOrNothing } from '../../files/read.ts';
import { decodeText, decodeUtf16, decodeUtf8 } from '../../files/text.ts';
import { editToml } from '../../files/toml/edit.ts';
import { parseToml, textAt, type TomlFile } from '../../files/toml/parse.ts';
import { walkFiles } from '../../files/walk.ts';
import { attempt, refuse, type Finding } from '../../findings/findings.ts';
import { convertSubagent, hasFrontMatter } from './claude-subagent.ts';

export interface Source {
  name: string;
  file: string;
  /** Missing where the file cannot be read. */
  toml?: TomlFile;
  findings: Finding[];
}

const MARKDOWN = /\.(md|markdown)$/i;
const NEVER_A_ROLE = /^(config\.toml|SKILL\.md)$/i;

/** Undefined for a file that is plainly something else. */
function readRole(file: string, codex: Codex, findings: Finding[], isNamed: boolean): TomlFile | undefined {
  const bytes = readRequiredBytes(file);
  if (MARKDOWN.test(file)) {
    // Among a folder's other Markdown, a subagent is known by its `name`. Its encoding may be any.
    const glimpse = (decodeUtf16(bytes) ?? bytes.toString()).replace(/^\uFEFF|\0/g, '');
    const isSubagent = hasFrontMatter(glimpse) && (isNamed || /^name:/m.test(glimpse.split(/\n---/, 1)[0] ?? ''));
    return isSubagent ? convertSubagent(decodeText(bytes, file), file, codex, findings) : undefined;
  }
  const toml = parseToml(decodeUtf16(bytes) ?? decodeUtf8(bytes, file), file);
  if (!['developer_instructions', 'instructions', 'prompt', 'description'].some((key) => key in toml.data))
    return undefined;
  return 'name' in toml.data ? toml : editToml(toml, [{ path: ['name'], value: stem(file) }]);
}

function readSource(file: string, codex: Codex, isNamed: boolean): Source[] {
  const findings: Finding[] = [];
  const toml = attempt(findings, () => readRole(file, codex, findings, isNamed));
  if (toml || findings.length > 0)
    return [{ name: textAt(toml?.data, 'name')?.trim() || stem(file), file, toml, findings }];
  if (!isNamed) return [];
  return refuse('not-a-role', 'This is neither a Codex role nor a Claude Code subagent.', {
    file,
    hint: 'A role is TOML with `developer_instructions`; a subagent is Markdown that starts with `---` front matter.',
  });
}

export function readSources(paths: readonly string[], codex: Codex): Source[] {
  const sources = paths.flatMap((path) => {
    if (!statOrNothing(path)?.isDirectory()) return readSource(path, codex, true);
    const found = walkFiles(path, (folder) => !['.git', 'node_modules'].includes(folder))
      .filter((file) => (MARKDOWN.test(file) || /\.toml$/i.test(file)) && !NEVER_A_ROLE.test(basename(file)))
      .flatMap((file) => readSource(file, codex, false));
    if (found.length > 0) return found;
    return refuse('not-a-role', 'This folder has no Codex role and no Claude Code subagent.', {
      file: path,
      hint: 'Name a folder with *.toml roles or *.md subagents.',
    });
  });
  return [...new Map(sources.map((source) => [source.file, source])).values()];
}
