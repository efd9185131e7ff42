// The one way in which a plan reaches the disk.
import { join } from 'node:path';
import { errorCode, hasErrors, refuse, type Finding } from '../../findings/findings.ts';
import type { Plan } from './draft.ts';
import { actionOf } from './entry.ts';
import { backupFolder, type Journal } from './journal.ts';
import { withLock } from './lock.ts';
import { commit, EditedMeanwhile, hasPendingChange, rollBackPending } from './transaction.ts';

const PLAN_TRIES = 4;

export interface AppliedChange {
  path: string;
  action: 'create' | 'update' | 'delete';
  backup?: string;
  /** In a dry run only. */
  diff?: string;
}

export interface ApplyOptions {
  stateFolder: string;
  command: string;
  dryRun: boolean;
}

function refuseWriteFault(thrown: unknown): never {
  if (thrown instanceof EditedMeanwhile) {
    refuse('edited-meanwhile', 'Another program keeps changing this file, so nothing was written.', {
      file: thrown.file,
      hint: 'Run the command again when it has finished.',
    });
  }
  const { syscall, path, dest } = thrown as NodeJS.ErrnoException & { dest?: string };
  if (!syscall) throw thrown;
  const code = errorCode(thrown) ?? '';
  const file = (dest ?? path)?.replace(/[\\/]\.rolecast-\d+\.tmp$/, '');
  if (['EACCES', 'EPERM', 'EROFS'].includes(code)) {
    refuse('read-only', `Writing here is not allowed (${code}), so the change was not made.`, {
      file,
      hint: "In Codex's sandbox, approve running this same command outside it, or run it in your own terminal. Elsewhere, check the permissions.",
    });
  }
  const full = code === 'ENOSPC' || code === 'EDQUOT';
  return refuse(
    'write-failed',
    `${full ? 'The disk is full' : 'A write failed'} (${code}), so the change was not made.`,
    {
      file,
      hint: `${full ? 'Free some space' : 'Check that path'}, then run the command again.`,
    },
  );
}

export async function recoverInterruptedChange(stateFolder: string): Promise<Finding[]> {
  if (!hasPendingChange(stateFolder)) return [];
  return withLock(stateFolder, (keepAlive) => rollBackPending(stateFolder, keepAlive)).catch(refuseWriteFault);
}

function describe(stateFolder: string, { id, files }: Journal): AppliedChange[] {
  return files.map((file) => ({
    path: file.path,
    action: actionOf(file),
    backup: file.before?.copy && join(backupFolder(stateFolder, id), file.before.copy),
  }));
}

function isIdle(plan: Plan): boolean {
  return hasErrors(plan.findings) || plan.changes.length === 0;
}

/** `makePlan` runs again when a file changed since it was read, so it must have no side effects. */
export async function applyPlan<P extends Plan>(
  makePlan: () => P,
  { stateFolder, command, dryRun }: ApplyOptions,
): Promise<{ plan: P; changes: AppliedChange[] }> {
  let plan = makePlan();
  if (isIdle(plan)) return { plan, changes: [] };
  if (dryRun) {
    const { renderDiff } = await import('./diff.ts');
    return {
      plan,
      changes: plan.changes.map((each) => ({ path: each.path, action: actionOf(each), diff: renderDiff(each) })),
    };
  }
  return withLock(stateFolder, (keepAlive) => {
    const recovered = rollBackPending(stateFolder, keepAlive);
    for (let tries = 1; !isIdle(plan); tries += 1) {
      try {
        const changes = describe(stateFolder, commit(stateFolder, command, plan, keepAlive));
        return { plan: { ...plan, findings: [...recovered, ...plan.findings] }, changes };
      } catch (thrown) {
        if (!(thrown instanceof EditedMeanwhile) || tries === PLAN_TRIES) throw thrown;
        plan = makePlan();
      }
    }
    return { plan, changes: [] };
  }).catch(refuseWriteFault);
}
