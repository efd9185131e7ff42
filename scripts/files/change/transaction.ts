// Makes several file changes as one. While the `pending` file names a change, that change can be rolled back.
import { accessSync, constants, existsSync, mkdirSync, readFileSync, rmdirSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { info, warning, type Finding } from '../../findings/findings.ts';
import { renameOver, writeNewFile, writePrivateFile } from '../durable.ts';
import { ancestors } from '../paths.ts';
import { statOrNothing } from '../read.ts';
import type { Plan } from './draft.ts';
import { readEntry, sameEntry, type Change, type Entry } from './entry.ts';
import { backupFolder, nextBackupId, readJournal, storedChanges, writeJournal, type Journal } from './journal.ts';

export class EditedMeanwhile extends Error {
  readonly file: string;

  constructor(file: string) {
    super(`${file} changed while rolecast was working`);
    this.file = file;
  }
}

function pendingFile(stateFolder: string): string {
  return join(stateFolder, 'pending');
}

export function hasPendingChange(stateFolder: string): boolean {
  return existsSync(pendingFile(stateFolder));
}

/** Beside its target, as a rename is atomic only within one file system. Codex ignores the name. */
function stagedPath(path: string, index: number): string {
  return join(dirname(path), `.rolecast-${index}.tmp`);
}

function stage(path: string, index: number, entry: Entry): void {
  if (!entry) return;
  const staged = stagedPath(path, index);
  mkdirSync(dirname(path), { recursive: true });
  rmSync(staged, { force: true });
  if (entry.bytes) writeNewFile(staged, entry.bytes, entry.mode, statOrNothing(path));
  else symlinkSync(entry.link, staged);
}

function publish(path: string, index: number, entry: Entry): void {
  if (entry) renameOver(stagedPath(path, index), path);
  else rmSync(path, { force: true });
}

function missingFolders(changes: readonly Change[]): string[] {
  const folders = new Set(changes.filter(({ after }) => after).flatMap(({ path }) => ancestors(dirname(path))));
  return [...folders].filter((folder) => !existsSync(folder));
}

function removeEmptyFolders(folders: readonly string[]): void {
  for (const folder of folders.toSorted((left, right) => right.length - left.length)) {
    try {
      rmdirSync(folder);
    } catch {
      // It holds something else by now, so it stays.
    }
  }
}

/** Undoes a change that was cut short. The caller holds the lock. */
export function rollBackPending(stateFolder: string, keepAlive: () => void): Finding[] {
  if (!hasPendingChange(stateFolder)) return [];
  const id = readFileSync(pendingFile(stateFolder), 'utf8').trim();
  const journal = readJournal(stateFolder, id);
  const editedSince: string[] = [];
  (journal ? storedChanges(stateFolder, journal) : []).forEach(({ path, before, after }, index) => {
    keepAlive();
    if (statOrNothing(dirname(path))?.isDirectory()) rmSync(stagedPath(path, index), { force: true });
    const now = readEntry(path);
    if (sameEntry(now, after)) {
      stage(path, index, before);
      publish(path, index, before);
    } else if (!sameEntry(now, before)) {
      editedSince.push(path);
    }
  });
  removeEmptyFolders(journal?.createdFolders ?? []);
  const folder = backupFolder(stateFolder, id);
  // Without its journal a backup is no change to undo, but its copies may be all that is left of the old content.
  rmSync(join(folder, 'journal.json'), { force: true });
  if (id && editedSince.length === 0) rmSync(folder, { recursive: true, force: true });
  rmSync(pendingFile(stateFolder));
  if (!journal) return [];
  return [
    info('recovered', `An interrupted \`${journal.command}\` was rolled back.`, {
      hint: 'Run it again if you want it.',
    }),
    ...editedSince.map((file) =>
      warning('edited-since', 'This file was edited after the interruption, and is left as it is.', {
        file,
        hint: `Its earlier content is in ${folder}.`,
      }),
    ),
  ];
}

function requireUnchanged({ path, before }: Change): void {
  if (!sameEntry(readEntry(path), before)) throw new EditedMeanwhile(path);
}

/** The caller holds the lock. */
export function commit(stateFolder: string, command: string, plan: Plan, keepAlive: () => void): Journal {
  const { changes, undoes } = plan;
  changes.forEach(requireUnchanged);
  // A rename would replace a file that its owner has made read-only.
  for (const { path, before } of changes) if (before?.bytes) accessSync(path, constants.W_OK);
  const id = nextBackupId(stateFolder);
  const eachChange = (step: (change: Change, index: number) => void): void =>
    changes.forEach((change, index) => {
      keepAlive();
      step(change, index);
    });
  let journal: Journal;
  try {
    writePrivateFile(pendingFile(stateFolder), id);
    journal = writeJournal(
      stateFolder,
      { id, command, undoes, createdFolders: missingFolders(changes) },
      changes,
      keepAlive,
    );
    eachChange(({ path, after }, index) => stage(path, index, after));
    eachChange((change, index) => {
      requireUnchanged(change);
      publish(change.path, index, change.after);
    });
    rmSync(pendingFile(stateFolder));
  } catch (thrown) {
    try {
      rollBackPending(stateFolder, keepAlive);
    } catch {
      // The first fault is the one to report. The change stays pending, so the next command rolls it back.
    }
    throw thrown;
  }
  if (undoes) removeEmptyFolders(readJournal(stateFolder, undoes)?.createdFolders ?? []);
  return journal;
}
