// The stored record of each change. docs/architecture.md describes the format.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { attempt, errorCode, refuse } from '../../findings/findings.ts';
import { writeNewFile } from '../durable.ts';
import { makeFolder } from '../folders.ts';
import type { Change, Entry } from './entry.ts';
import type { Lock } from './lock.ts';

const JOURNAL_VERSION = 1;

/** A file's bytes are in `copy`, a path inside the backup's folder. */
export type StoredEntry = { copy: string; mode?: number; link?: never } | { link: string; copy?: never } | null;

export interface Journal {
  version: number;
  /** The UTC timestamp that names the backup's folder. */
  id: string;
  command: string;
  undoes?: string;
  files: { path: string; before: StoredEntry; after: StoredEntry }[];
  createdFolders: string[];
}

export function backupFolder(stateFolder: string, id = ''): string {
  return join(stateFolder, 'backups', id);
}

/** Undefined only where nothing is there: to pass over a backup that is closed to us would undo the wrong change. */
function unlessMissing<T>(path: string, read: () => T): T | undefined {
  try {
    return read();
  } catch (thrown) {
    const code = errorCode(thrown);
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    if (code !== 'EACCES' && code !== 'EPERM') return refuseDamaged(path);
    return refuse('unreadable-backup', `This record of a change cannot be read (${code}).`, {
      file: path,
      hint: 'Another user made it, most likely root under sudo. Run the command as that user, or take the folder back with chown.',
    });
  }
}

export function readStored(file: string): Buffer | undefined {
  return unlessMissing(file, () => readFileSync(file));
}

export function isBackupId(name: string): boolean {
  return /^\d{8}T\d{6}\.\d{3}Z$/.test(name);
}

/** Oldest first. */
export function backupIds(stateFolder: string): string[] {
  const folder = backupFolder(stateFolder);
  return (unlessMissing(folder, () => readdirSync(folder)) ?? []).filter(isBackupId).sort();
}

/** Later than every stored id even if the clock went back, as the order of ids is the order of changes. */
export function nextBackupId(stateFolder: string): string {
  const last = backupIds(stateFolder)
    .at(-1)
    ?.replace(/^(....)(..)(..T..)(..)/, '$1-$2-$3:$4:');
  return new Date(Math.max(Date.now(), (Date.parse(last ?? '') || 0) + 1)).toISOString().replace(/[-:]/g, '');
}

export async function writeJournal(
  stateFolder: string,
  head: Omit<Journal, 'version' | 'files'>,
  changes: Change[],
  lock: Lock,
): Promise<Journal> {
  const folder = backupFolder(stateFolder, head.id);
  makeFolder(folder, 0o700);
  const store = (entry: Entry, copy: string): StoredEntry => {
    if (!entry?.bytes) return entry && { link: entry.link };
    writeNewFile(join(folder, copy), entry.bytes, 0o600);
    return { copy, mode: entry.mode };
  };
  const files: Journal['files'] = [];
  for (const [index, { path, before, after }] of changes.entries()) {
    await lock.checkpoint();
    const name = basename(path).slice(-60);
    files.push({
      path,
      before: store(before, `${index}-before-${name}`),
      after: store(after, `${index}-after-${name}`),
    });
  }
  const journal = { version: JOURNAL_VERSION, ...head, files };
  lock.write(join(folder, 'journal.json'), `${JSON.stringify(journal, null, 2)}\n`);
  return journal;
}

function refuseDamaged(file: string): never {
  return refuse('damaged-backup', 'This part of a backup is missing or damaged.', {
    file,
    hint: "Copy back by hand what you need, then delete that backup's folder.",
  });
}

/** Undefined for a change that stopped before its journal was whole, and so before it touched any file. */
export function readJournal(stateFolder: string, id: string): Journal | undefined {
  const file = join(backupFolder(stateFolder, id), 'journal.json');
  const bytes = readStored(file);
  if (!bytes) return undefined;
  let journal: Journal;
  try {
    journal = JSON.parse(bytes.toString());
  } catch {
    return refuseDamaged(file);
  }
  if (journal?.version > JOURNAL_VERSION) {
    refuse('newer-format', 'A newer rolecast wrote this backup.', { file, hint: 'Update rolecast.' });
  }
  return Array.isArray(journal?.files) ? journal : refuseDamaged(file);
}

export function storedChanges(stateFolder: string, journal: Journal): Change[] {
  const load = (entry: StoredEntry): Entry => {
    if (entry?.copy === undefined) return entry && { link: entry.link };
    const file = join(backupFolder(stateFolder, journal.id), entry.copy);
    return { bytes: readStored(file) ?? refuseDamaged(file), mode: entry.mode };
  };
  return journal.files.map(({ path, before, after }) => ({ path, before: load(before), after: load(after) }));
}

/** What these commands have done to `path` before: the proof that some content there is ours and not the user's. */
export function earlierChanges(stateFolder: string, commands: readonly string[], path: string): Change[] {
  return (attempt([], () => backupIds(stateFolder)) ?? []).flatMap(
    (id) =>
      attempt([], () => {
        const journal = readJournal(stateFolder, id);
        if (!journal || !commands.includes(journal.command)) return [];
        return storedChanges(stateFolder, { ...journal, files: journal.files.filter((file) => file.path === path) });
      }) ?? [],
  );
}
