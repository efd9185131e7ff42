import { actionOf } from '../../files/change/entry.ts';
import { history, planUndo } from '../../files/change/undo.ts';
import type { Finding } from '../../findings/findings.ts';
import type { Command, Outcome } from '../command.ts';
import { shortPath } from '../output/report.ts';
import { formatTable } from '../output/terminal.ts';

function listChanges(stateFolder: string): Outcome {
  const faults: Finding[] = [];
  const backups = [...history(stateFolder, faults)].map(({ id, command, undone, undoes, files }) => ({
    id,
    command,
    undone,
    undoes,
    files: files.map((file) => ({ path: file.path, action: actionOf(file) })),
  }));
  const rows = backups.map(({ id, command, undone, files }) => [
    id,
    command + (undone ? ' (undone)' : ''),
    shortPath(files[0]?.path ?? '') + (files.length > 1 ? ` and ${files.length - 1} more` : ''),
  ]);
  return {
    findings: faults,
    fields: { backups },
    lines:
      rows.length > 0
        ? formatTable([['ID', 'COMMAND', 'FILES'], ...rows])
        : faults.length > 0
          ? []
          : ['No changes yet.'],
  };
}

export const command: Command = {
  name: 'undo',
  operands: { usage: '[ID]', min: 0, max: 1 },
  flags: {
    list: { help: 'List the changes, newest first' },
    force: { help: 'Restore a file even if it has been edited since' },
  },
  writes: true,
  details: 'With no ID, the newest change that is not undone. An undo is listed too: undo it to redo.',
  example: 'undo --list',
  async run(call) {
    if (call.args.has('list')) return listChanges(call.stateFolder);
    const { undoes } = await call.apply(() =>
      planUndo(call.stateFolder, call.args.positionals[0]?.trim(), call.args.has('force')),
    );
    return { lines: call.changes.length > 0 && !call.args.has('dry-run') ? [`Undid ${undoes}.`] : [] };
  },
};
