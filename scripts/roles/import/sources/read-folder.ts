import { basename, dirname, join } from 'node:path';
import { realPath } from '../../../files/paths.ts';
import { readRequiredBytes } from '../../../files/read.ts';
import { decodeText, decodeUtf16 } from '../../../files/text.ts';
import { attempt, error, type Finding } from '../../../findings/findings.ts';
import { parseMarkdown } from '../markdown/front-matter.ts';
import {
  classifyBare,
  classifyDeclared,
  classifyMarkdown,
  classifyToml,
  hasAgentFields,
  locator,
  type Location,
  type Verdict,
} from './classify.ts';
import { declaredFiles, readToml, type Declaration } from './codex-role.ts';
import { listFiles } from './list-files.ts';
import { OPENCODE_CONFIG, opencodeSources } from './opencode-config.ts';
import {
  failedSource,
  FORMATS_HINT,
  MARKDOWN,
  markdownSource,
  tomlSource,
  type Collection,
  type Source,
} from './source.ts';

const WANTED = /\.(md|markdown|toml)$|^opencode\.jsonc?$/i;
const CODEX_CONFIG = /(^|\/)config\.toml$/i;

interface Entry {
  path: string;
  file: string;
  location: Location;
}

interface Reading {
  verdict: Verdict;
  sources: Source[];
  /** The start of Markdown that has no agent's fields. Its verdict depends on its neighbours. */
  bareText?: string;
}

/** Good enough to tell what a file is, in any encoding. */
function glimpse(bytes: Buffer): string {
  return (
    attempt([], () => decodeText(bytes, '')) ?? (decodeUtf16(bytes) ?? bytes.toString()).replace(/^\uFEFF|\0/g, '')
  );
}

function readEntry({ path, file, location }: Entry, root: string, declaration?: Declaration): Reading {
  const faults: Finding[] = [];
  const bytes = attempt(faults, () => readRequiredBytes(path));
  if (!bytes) {
    const verdict: Verdict =
      location.kind === 'agents' ? { kind: 'agent' } : { kind: 'skipped', reason: faults[0]?.message ?? '' };
    return { verdict, sources: [failedSource(file, faults)] };
  }
  const text = glimpse(bytes);
  if (MARKDOWN.test(path)) {
    const markdown = parseMarkdown(text);
    if (!markdown || !hasAgentFields(markdown))
      return { verdict: { kind: 'other' }, sources: [], bareText: text.slice(0, 500) };
    return { verdict: classifyMarkdown(location, markdown), sources: [markdownSource(bytes, file, markdown)] };
  }
  if (OPENCODE_CONFIG.test(path)) {
    const sources = text.includes('"agent"') ? opencodeSources(bytes, file, path, root) : [];
    return { verdict: sources.length > 0 ? classifyDeclared(location) : { kind: 'other' }, sources };
  }
  const source = tomlSource(bytes, file, declaration);
  const parses = source.faults.every(({ code }) => code === 'not-a-role');
  return {
    verdict: declaration ? classifyDeclared(location) : classifyToml(location, text, parses),
    sources: [source],
  };
}

function readDeclarations(paths: readonly string[]): Map<string, Declaration> {
  const read = (path: string): [string, Declaration][] => declaredFiles(readToml(readRequiredBytes(path), path), path);
  return new Map(paths.flatMap((path) => attempt([], () => read(path)) ?? []));
}

/** Gives each file's agents, or the reason to skip it. */
function collect(entries: readonly (Entry & Reading)[]): Collection {
  const sure = entries.filter(({ verdict }) => verdict.kind === 'agent');
  const others = entries.filter(({ verdict }) => verdict.kind !== 'agent');
  const agentFolders = new Set(sure.map(({ path }) => dirname(path)));
  const inOwnFiles = new Set(
    sure.flatMap(({ path, sources }) => (OPENCODE_CONFIG.test(path) ? [] : sources.map(({ name }) => name))),
  );
  const collection: Collection = { sources: [], skipped: [] };
  // A file that links lead to from several places is one agent, and its surest place counts.
  const taken = new Set<string>();
  for (const { path, file, location, sources, bareText, verdict: own } of [...sure, ...others]) {
    const verdict = bareText === undefined ? own : classifyBare(location, bareText, agentFolders.has(dirname(path)));
    if (verdict.kind === 'other' || taken.has(realPath(path))) continue;
    taken.add(realPath(path));
    if (verdict.kind === 'skipped') {
      collection.skipped.push({ file, reason: verdict.reason });
      continue;
    }
    const doubt = verdict.kind === 'doubtful' && sure.length > 0 ? verdict.reason : undefined;
    for (const source of sources) {
      const isRepeated = OPENCODE_CONFIG.test(path) && inOwnFiles.has(source.name);
      collection.sources.push({
        ...source,
        doubt: isRepeated ? 'An agent of this name has a file of its own.' : doubt,
      });
    }
  }
  return collection;
}

/** `label` gives the name that messages use for a path from `root`. */
export function readFolder(root: string, label: (path: string) => string): Collection {
  const { files, closed } = listFiles(root, WANTED, label(''));
  const locate = locator(basename(root), files);
  const declarations = readDeclarations(
    files.filter((name) => CODEX_CONFIG.test(name)).map((name) => join(root, name)),
  );
  const { sources, skipped } = collect(
    files
      .filter((name) => !CODEX_CONFIG.test(name))
      .map((name) => {
        const entry = { path: join(root, name), file: label(name), location: locate(name) };
        return { ...entry, ...readEntry(entry, root, declarations.get(entry.path)) };
      }),
  );
  const empty = error('not-a-role', 'There is no Codex role and no agent in here.', { hint: FORMATS_HINT });
  return {
    sources: sources.length > 0 ? sources : [failedSource(label(''), [empty])],
    skipped: [...[...closed].map(([name, reason]) => ({ file: label(name), reason })), ...skipped],
  };
}
