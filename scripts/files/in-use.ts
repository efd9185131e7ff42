// On Windows, a file that an editor, an indexer or a virus scanner has open cannot be replaced, and at times not read.
import { errorCode, refuse } from '../findings/findings.ts';
import { sleepSync } from './sleep.ts';

const TRIES = 10;

/** Windows refuses to rename or delete an open file with the codes of a missing permission. */
function busyCodes(access: 'read' | 'replace'): string[] {
  return access === 'replace' && process.platform === 'win32' ? ['EBUSY', 'EPERM', 'EACCES'] : ['EBUSY'];
}

/** Tries for about a second. */
export function retryWhileInUse<T>(file: string, work: () => T, access: 'read' | 'replace' = 'replace'): T {
  for (let tries = 1; ; tries += 1) {
    try {
      return work();
    } catch (thrown) {
      const code = errorCode(thrown) ?? '';
      if (!busyCodes(access).includes(code)) throw thrown;
      if (tries === TRIES) {
        refuse('file-in-use', `This file is in use by another program (${code}).`, {
          file,
          hint:
            process.platform === 'win32'
              ? 'Close the program that has it open, then run the command again.'
              : 'Close the program that has it open. If the file is mounted into a container, mount its folder instead.',
        });
      }
      sleepSync(20 * tries);
    }
  }
}
