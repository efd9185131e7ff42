// Reads all that `import` is pointed at: files, folders and repositories.
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { isInside, linkTarget, realPath, resolveUserPath, withDiskCase } from '../../../files/paths.ts';
import { readRequiredBytes, statOrNothing } from '../../../files/read.ts';
import { attempt, refuse, type Finding } from '../../../findings/findings.ts';
import { cloneRepository, parseRepository, type Repository } from './git.ts';
import { OPENCODE_CONFIG, opencodeSources } from './opencode-config.ts';
import { readFolder } from './read-folder.ts';
import { failedSource, MARKDOWN, markdownSource, tomlSource, type Collection } from './source.ts';

export interface ReadOptions {
  cwd: string;
  /** Wraps the time in which a temporary folder exists. `work` stops when its signal aborts. */
  whileFetching(label: string, work: (signal: AbortSignal) => Promise<Collection>): Promise<Collection>;
}

/** A file that is named is taken for an agent wherever it lies. */
function readPath(path: string, label: (inner: string) => string): Collection {
  if (statOrNothing(path)?.isDirectory()) return readFolder(path, label);
  const file = label('');
  const faults: Finding[] = [];
  const bytes = attempt(faults, () => readRequiredBytes(path));
  if (!bytes) return { sources: [failedSource(file, faults)], skipped: [] };
  if (OPENCODE_CONFIG.test(path)) return { sources: opencodeSources(bytes, file, path, dirname(path)), skipped: [] };
  return { sources: [MARKDOWN.test(path) ? markdownSource(bytes, file) : tomlSource(bytes, file)], skipped: [] };
}

async function readRepository(repository: Repository, signal: AbortSignal): Promise<Collection> {
  const label = (inner: string): string => [repository.label, repository.path, inner].filter(Boolean).join('/');
  const temporary = realPath(mkdtempSync(join(tmpdir(), 'rolecast-import-')));
  try {
    // The name of a collection's folder tells what it holds, so the clone has the repository's.
    const clone = join(temporary, /(\w[\w-]*)(\.git)?$/.exec(repository.label)?.[1] ?? 'repository');
    await cloneRepository(repository, clone, signal);
    const path = join(clone, repository.path);
    if (!isInside(clone, realPath(path))) {
      refuse('not-a-role', 'This leads outside the repository.', {
        file: label(''),
        hint: 'Name a file or folder in it.',
      });
    }
    const collection = readPath(path, label);
    if (existsSync(join(path, '.gitmodules')))
      collection.skipped.push({
        file: label('.gitmodules'),
        reason: 'Submodules are not fetched. Import each by its own URL.',
      });
    return collection;
  } finally {
    rmSync(temporary, { recursive: true, force: true, maxRetries: 5 });
  }
}

export async function readSources(
  operands: readonly string[],
  { cwd, whileFetching }: ReadOptions,
): Promise<Collection> {
  const collections: Collection[] = [];
  for (const operand of new Set(operands)) {
    const path = withDiskCase(resolveUserPath(cwd, operand));
    const repository = statOrNothing(path) || linkTarget(path) ? undefined : parseRepository(operand);
    collections.push(
      repository
        ? await whileFetching(repository.label, (signal) => readRepository(repository, signal))
        : readPath(path, (inner) => join(path, inner)),
    );
  }
  // A file may be named and also lie in a named folder. The surer reading counts.
  const all = collections.flatMap(({ sources }) => sources);
  const sure = new Set(all.filter(({ doubt }) => !doubt).map(({ file }) => file));
  const sources = new Map(
    all.filter(({ file, doubt }) => !doubt || !sure.has(file)).map((source) => [source.file, source]),
  );
  const skipped = collections.flatMap((collection) => collection.skipped).filter(({ file }) => !sources.has(file));
  return { sources: [...sources.values()], skipped: [...new Map(skipped.map((each) => [each.file, each])).values()] };
}
