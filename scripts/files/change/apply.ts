// The one way in which a plan reaches the disk.
import { join } from 'node:path';
import { asWarning, hasErrors, Refusal, refuse, type Finding } from '../../findings/findings.ts';
import { statOrNothing } from '../read.ts';
import type { Plan } from './draft.ts';
import { actionOf } from './entry.ts';
import { backupFolder, type Journal } from './journal.ts';
import { withLock, type Lock } from './lock.ts';
import { commit, EditedMeanwhile, hasPendingChange, rollBackPending } from './transaction.ts';
import { refuseWriteFault } from './write-faults.ts';

const PLAN_TRIES = 4;
/** Most changes end within this time. A command that only reads does not wait longer for one. */
const READER_PATIENCE_MS = 2_000;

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

interface Applied<P extends Plan> {
  plan: P;
  changes: AppliedChange[];
  /** By which `undo` knows the change, if one was made. */
  id?: string;
}

export interface Recovery {
  findings: Finding[];
  /** Why a change is still half made: its writer is at work, or we may not roll it back. */
  obstacles: Finding[];
}

export async function recoverInterruptedChange(stateFolder: string): Promise<Recovery> {
  if (!hasPendingChange(stateFolder)) return { findings: [], obstacles: [] };
  try {
    const recovery = withLock(stateFolder, (lock) => rollBackPending(stateFolder, lock), READER_PATIENCE_MS);
    return { findings: await recovery.catch(refuseWriteFault), obstacles: [] };
  } catch (thrown) {
    if (!(thrown instanceof Refusal) || thrown.findings[0]?.code === 'interrupted') throw thrown;
    const obstacles = thrown.findings.map((finding) => ({
      ...asWarning(finding),
      message: `A change is unfinished, so some files may be half way through it. ${finding.message}`,
    }));
    return { findings: [], obstacles };
  }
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

/** Differs after each change that any rolecast begins. NaN, which equals nothing, while one is unfinished. */
function changeMark(stateFolder: string): number {
  const lastBackup = statOrNothing(backupFolder(stateFolder))?.mtimeMs ?? 0;
  return hasPendingChange(stateFolder) ? NaN : lastBackup;
}

/** Undefined where a refusal may come only from another writer's unfinished change. */
function planUnlocked<P extends Plan>(makePlan: () => P, isCurrent: () => boolean): P | undefined {
  try {
    return makePlan();
  } catch (thrown) {
    if (isCurrent()) throw thrown;
    return undefined;
  }
}

async function commitOrReplan<P extends Plan>(
  first: P,
  makePlan: () => P,
  { stateFolder, command }: ApplyOptions,
  lock: Lock,
): Promise<Applied<P>> {
  for (let [plan, tries] = [first, 1]; ; [plan, tries] = [makePlan(), tries + 1]) {
    if (isIdle(plan)) return { plan, changes: [] };
    try {
      const journal = await commit(stateFolder, command, plan, lock);
      return { plan, changes: describe(stateFolder, journal), id: journal.id };
    } catch (thrown) {
      if (!(thrown instanceof EditedMeanwhile)) throw thrown;
      if (tries === PLAN_TRIES) {
        refuse('edited-meanwhile', 'Another program keeps changing this file, so nothing was written.', {
          file: thrown.file,
          hint: 'Run the command again when it has finished.',
        });
      }
    }
  }
}

async function preview<P extends Plan>(plan: P): Promise<Applied<P>> {
  if (isIdle(plan)) return { plan, changes: [] };
  const { renderDiff } = await import('./diff.ts');
  const changes = plan.changes.map((each) => ({ path: each.path, action: actionOf(each), diff: renderDiff(each) }));
  return { plan, changes };
}

/** `makePlan` runs again when a file changed since it was read, so it must have no side effects. */
export async function applyPlan<P extends Plan>(makePlan: () => P, options: ApplyOptions): Promise<Applied<P>> {
  const { stateFolder, dryRun } = options;
  if (dryRun) return preview(makePlan());
  // The first plan is made without the lock, so that a command with nothing to write works in a read-only home.
  const mark = changeMark(stateFolder);
  const isCurrent = (): boolean => changeMark(stateFolder) === mark;
  const early = planUnlocked(makePlan, isCurrent);
  if (early && isIdle(early) && isCurrent()) return { plan: early, changes: [] };
  return withLock(stateFolder, async (lock) => {
    const first = isCurrent() ? early : undefined;
    const recovered = rollBackPending(stateFolder, lock);
    const { plan, ...made } = await commitOrReplan(first ?? makePlan(), makePlan, options, lock);
    return { plan: { ...plan, findings: [...recovered, ...plan.findings] }, ...made };
  }).catch(refuseWriteFault);
}
