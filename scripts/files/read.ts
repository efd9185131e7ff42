import { closeSync, constants, fstatSync, openSync, readFileSync, readSync, statSync, type Stats } from 'node:fs';
import { errorCode, Refusal, refuse } from '../findings/findings.ts';
import { retryWhileInUse } from './in-use.ts';
import { LIMITS } from './limits.ts';
import { sleepSync } from './sleep.ts';

export const STANDARD_INPUT = 'standard input';

/** Follows links. Undefined where nothing can be reached: a missing file, a loop, a closed folder. */
export function statOrNothing(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function refuseUnreadable(file: string, thrown: unknown): never {
  const code = errorCode(thrown);
  const cause = code === 'ELOOP' ? 'its symbolic links form a loop' : code;
  return refuse('unreadable-file', `This cannot be read (${cause}).`, {
    file,
    hint: 'Check its permissions, and where its links lead.',
  });
}

export function refuseTooLarge(file: string): never {
  return refuse('limit-exceeded', `This is over the limit of ${LIMITS.fileBytes / 1024 / 1024} MiB.`, {
    file,
    hint: 'Check that it is the file that you meant.',
  });
}

/** A regular file's bytes, or undefined where there is no such file. */
export function readBytes(file: string): Buffer | undefined {
  let descriptor: number;
  try {
    // Without O_NONBLOCK, opening a named pipe would wait for a writer for ever.
    descriptor = retryWhileInUse(file, () => openSync(file, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0)), 'read');
  } catch (thrown) {
    if (thrown instanceof Refusal) throw thrown;
    if (errorCode(thrown) === 'ENOENT' || errorCode(thrown) === 'ENOTDIR') return undefined;
    return refuseUnreadable(file, thrown);
  }
  try {
    const stats = fstatSync(descriptor);
    if (!stats.isFile()) {
      refuse('not-a-file', `This is ${stats.isDirectory() ? 'a folder' : 'a pipe or device'}, not a regular file.`, {
        file,
        hint: 'Name a regular file, or move this out of the way.',
      });
    }
    if (stats.size > LIMITS.fileBytes) refuseTooLarge(file);
    return retryWhileInUse(file, () => readFileSync(descriptor), 'read');
  } finally {
    closeSync(descriptor);
  }
}

/** Read piece by piece, so that an endless stream is refused too. */
export function readStandardInput(): Buffer {
  const pieces: Buffer[] = [];
  for (let total = 0; total <= LIMITS.fileBytes;) {
    const piece = Buffer.allocUnsafe(64 * 1024);
    try {
      const size = readSync(0, piece);
      if (size === 0) return Buffer.concat(pieces);
      pieces.push(Buffer.from(piece.subarray(0, size)));
      total += size;
    } catch (thrown) {
      // Windows ends a pipe with an error, and a pipe that another program made may not block.
      if (errorCode(thrown) === 'EOF') return Buffer.concat(pieces);
      if (errorCode(thrown) !== 'EAGAIN') refuseUnreadable(STANDARD_INPUT, thrown);
      sleepSync(5);
    }
  }
  return refuseTooLarge(STANDARD_INPUT);
}

export function readRequiredBytes(file: string): Buffer {
  return readBytes(file) ?? refuse('missing-file', 'There is no such file.', { file, hint: 'Check the path.' });
}
