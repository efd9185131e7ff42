// Says why a write failed, and what to do about it.
import { errorCode, refuse } from '../../findings/findings.ts';
import { ancestors } from '../paths.ts';
import { statOrNothing } from '../read.ts';

/** Our temporary names mean nothing to the user, so the folder that holds them is named. */
const TEMPORARY_NAME = /[\\/](\.rolecast-[\w-]+\.tmp|claim\.\d+\.\w+\.\d+\.\d+\.\w+([\\/].*)?)$/;

/** The nearest path at or above `file` that exists, if it belongs to root and we are somebody else. */
function ownedByRoot(file: string): string | undefined {
  const nearest = ancestors(file).find((path) => statOrNothing(path));
  return nearest && process.getuid?.() && statOrNothing(nearest)?.uid === 0 ? nearest : undefined;
}

function deniedHint(code: string, file: string | undefined): string {
  const rootPath = code === 'EACCES' && file && ownedByRoot(file);
  const elsewhere = rootPath
    ? `${rootPath} belongs to root: if a command under sudo made it, take it back with chown.`
    : 'check the permissions.';
  return `In Codex's sandbox, approve running this same command outside it, or run it in your own terminal. Elsewhere, ${elsewhere}`;
}

export function refuseWriteFault(thrown: unknown): never {
  const { syscall, path, dest } = thrown as NodeJS.ErrnoException & { dest?: string };
  if (!syscall) throw thrown;
  const code = errorCode(thrown) ?? '';
  const file = (dest && !TEMPORARY_NAME.test(dest) ? dest : path)?.replace(TEMPORARY_NAME, '');
  if (['EACCES', 'EPERM', 'EROFS'].includes(code)) {
    refuse('read-only', `Writing here is not allowed (${code}), so the change was not made.`, {
      file,
      hint: deniedHint(code, file),
    });
  }
  const full = code === 'ENOSPC' || code === 'EDQUOT';
  return refuse(
    'write-failed',
    `${full ? 'The disk is full' : 'A write failed'} (${code}), so the change was not made.`,
    { file, hint: `${full ? 'Free some space' : 'Check that path'}, then run the command again.` },
  );
}
