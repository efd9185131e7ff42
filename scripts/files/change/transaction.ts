// Makes several file changes as one. While the `pending` file names a change, that change can be rolled back.
import { accessSync, constants, existsSync, readdirSync, rmdirSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { info, warning, type Finding } from '../../findings/findings.ts';
import { renameOver, writeNewFile } from '../durable.ts';
import { makeFolder, missingFolders } from '../folders.ts';
import { statOrNothing } from '../read.ts';
import type { Plan } from './draft.ts';
import { readEntry, sameEntry, type Change, type Entry } from './entry.ts';
import {
  backupFolder,
  isBackupId,
  nextBackupId,
  readJournal,
  readStored,
  storedChanges,
  writeJournal,
  type Journal,
} from './journal.ts';
import type { Lock } from './lock.ts';

const STAGED_NAME = /^\.rolecast-[\w-]+\.tmp$/;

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

/**
 * Beside its target, as a rename is atomic only within one file system. Codex ignores the name.
 * Each holder of the lock has names of its own, so that it never publishes what another has staged.
 */
function stagedPath(path: string, index: number, lock: Lock): string {
  return join(dirname(path), `.rolecast-${lock.id}-${index}.tmp`);
}

function stage(path: string, index: number, entry: Entry, lock: Lock): void {
  if (!entry) return;
  const staged = stagedPath(path, index, lock);
  makeFolder(dirname(path));
  if (entry.bytes) writeNewFile(staged, entry.bytes, entry.mode, statOrNothing(path));
  else symlinkSync(entry.link, staged);
  try {
    lock.renew();
  } catch (thrown) {
    // The next holder may have cleared this folder already.
    rmSync(staged, { force: true });
    throw thrown;
  }
}

function publish(path: string, index: number, entry: Entry, lock: Lock): void {
  if (entry) renameOver(stagedPath(path, index, lock), path);
  else lock.remove(path);
}

/** With its staged files gone, a writer that wakes up after losing the lock has nothing to publish. */
function removeStagedFiles(changes: readonly Change[], lock: Lock): void {
  for (const folder of new Set(changes.map(({ path }) => dirname(path)))) {
    const names = statOrNothing(folder)?.isDirectory() ? readdirSync(folder) : [];
    lock.renew();
    for (const name of names) if (STAGED_NAME.test(name)) rmSync(join(folder, name), { force: true });
  }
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

/** Undoes a change that was cut short. */
export function rollBackPending(stateFolder: string, lock: Lock): Finding[] {
  const id = readStored(pendingFile(stateFolder))?.toString().trim();
  if (id === undefined) return [];
  // Had we lost the lock, this would be the next holder's change.
  lock.renew();
  const journal = isBackupId(id) ? readJournal(stateFolder, id) : undefined;
  const changes = journal ? storedChanges(stateFolder, journal) : [];
  removeStagedFiles(changes, lock);
  const editedSince: string[] = [];
  changes.forEach(({ path, before, after }, index) => {
    lock.renew();
    const now = readEntry(path);
    if (sameEntry(now, after)) {
      stage(path, index, before, lock);
      publish(path, index, before, lock);
    } else if (!sameEntry(now, before)) {
      editedSince.push(path);
    }
  });
  removeEmptyFolders(journal?.createdFolders ?? []);
  const folder = backupFolder(stateFolder, id);
  // Without its journal a backup is no change to undo, but its copies may be all that is left of the old content.
  if (isBackupId(id)) lock.remove(editedSince.length === 0 ? folder : join(folder, 'journal.json'));
  lock.remove(pendingFile(stateFolder));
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

export async function commit(stateFolder: string, command: string, plan: Plan, lock: Lock): Promise<Journal> {
  const { changes, undoes } = plan;
  changes.forEach(requireUnchanged);
  // A rename would replace a file that its owner has made read-only.
  for (const { path, before } of changes) if (before?.bytes) accessSync(path, constants.W_OK);
  const id = nextBackupId(stateFolder);
  const createdFolders = [
    ...new Set(changes.flatMap(({ path, after }) => (after ? missingFolders(dirname(path)) : []))),
  ];
  const undoneFolders = undoes ? (readJournal(stateFolder, undoes)?.createdFolders ?? []) : [];
  const eachChange = async (step: (change: Change, index: number) => void): Promise<void> => {
    for (const [index, change] of changes.entries()) {
      await lock.checkpoint();
      step(change, index);
    }
  };
  let journal: Journal;
  try {
    lock.write(pendingFile(stateFolder), id);
    journal = await writeJournal(stateFolder, { id, command, undoes, createdFolders }, changes, lock);
    await eachChange(({ path, after }, index) => stage(path, index, after, lock));
    await eachChange((change, index) => {
      requireUnchanged(change);
      publish(change.path, index, change.after, lock);
    });
    lock.remove(pendingFile(stateFolder));
  } catch (thrown) {
    try {
      rollBackPending(stateFolder, lock);
    } catch (second) {
      // The change stays pending, so the next command rolls it back. No new plan may be tried on top of it.
      if (thrown instanceof EditedMeanwhile) throw second;
    }
    throw thrown;
  }
  removeEmptyFolders(undoneFolders);
  return journal;
}
