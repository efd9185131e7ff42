import { attempt, error, info, refuse, type Finding } from '../../findings/findings.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { realEntry } from '../paths.ts';
import type { Plan } from './draft.ts';
import { readEntry, sameEntry, type Change } from './entry.ts';
import { backupIds, isBackupId, readJournal, storedChanges, type Journal } from './journal.ts';

export interface HistoryItem extends Journal {
  undone: boolean;
}

/**
 * Newest first, and each read only when reached. An undo is a change too, so undoing it brings its change back.
 * A backup that cannot be read stops the walk, unless there is a list of `faults` to put it in.
 */
export function* history(stateFolder: string, faults?: Finding[]): Generator<HistoryItem> {
  const undone = new Set<string>();
  for (const id of backupIds(stateFolder).reverse()) {
    const journal = faults ? attempt(faults, () => readJournal(stateFolder, id)) : readJournal(stateFolder, id);
    if (!journal) continue;
    if (journal.undoes && !undone.has(journal.id)) undone.add(journal.undoes);
    yield { ...journal, undone: undone.has(journal.id) };
  }
}

function choose(stateFolder: string, id: string | undefined): HistoryItem {
  // A change that is named needs only its own backup to be readable.
  if (id !== undefined && isBackupId(id)) readJournal(stateFolder, id);
  for (const item of history(stateFolder, id === undefined ? undefined : [])) {
    if (id === undefined ? !item.undone && !item.undoes : item.id === id) return item;
  }
  return refuse('nothing-to-undo', id === undefined ? 'There is no change to undo.' : `There is no change ${id}.`, {
    hint: `${inlineCommand('undo --list')} shows the changes.`,
  });
}

export function planUndo(stateFolder: string, id: string | undefined, force: boolean): Plan {
  const item = choose(stateFolder, id);
  if (item.undone) return { changes: [], findings: [info('already-undone', `Change ${item.id} is undone already.`)] };
  const findings: Finding[] = [];
  const changes = storedChanges(stateFolder, item).map(({ path, before, after }): Change => {
    const now = readEntry(path);
    const edited = !sameEntry(now, after) && !sameEntry(now, before);
    if (!force && (edited || realEntry(path) !== path)) {
      findings.push(
        error('edited-since', `This file has been edited or moved since \`${item.command}\` (${item.id}).`, {
          file: path,
          hint: 'Pass --force to restore it anyway. Its present content is backed up first.',
        }),
      );
    }
    return { path, before: now, after: before };
  });
  const needed = changes.filter(({ before, after }) => !sameEntry(before, after));
  // When all was put back by hand, rewriting the same bytes still marks the change as undone.
  return { changes: needed.length > 0 ? needed : changes, findings, undoes: item.id };
}
