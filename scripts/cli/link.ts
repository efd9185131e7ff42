// The `rolecast` in ~/.local/bin that `setup --link` writes.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import type { Plan } from '../files/change/draft.ts';
import { readEntry, sameEntry, type Entry } from '../files/change/entry.ts';
import { earlierChanges } from '../files/change/journal.ts';
import { requireRoomForFolder } from '../files/folders.ts';
import { linkTarget, realEntry } from '../files/paths.ts';
import { statOrNothing } from '../files/read.ts';
import { attempt, info, refuse, warning, type Finding } from '../findings/findings.ts';
import { linkScript } from '../shell/link-script.ts';
import { findOnPath, isSameFile, launcherFile, pathFolders, PROGRAM_NAME, startsThisCopy } from '../shell/program.ts';
import { guessShell } from '../shell/quote.mjs';

const WINDOWS = process.platform === 'win32';

function linkFile(): string {
  return join(homedir(), '.local', 'bin', WINDOWS ? `${PROGRAM_NAME}.cmd` : PROGRAM_NAME);
}

function script(): Buffer {
  return Buffer.from(linkScript(process.execPath, launcherFile()));
}

/** The script at `path`, if some copy of rolecast wrote it and nobody has changed it. */
function ourEntry(path: string, stateFolder: string): Entry {
  const entry = statOrNothing(path)?.isFile() ? attempt([], () => readEntry(path)) : undefined;
  if (!entry?.bytes) return null;
  const isOurs =
    entry.bytes.equals(script()) ||
    earlierChanges(stateFolder, ['setup'], path).some(({ after }) => sameEntry(after, entry));
  return isOurs ? entry : null;
}

function howToAddToPath(): string {
  if (WINDOWS && guessShell() !== 'posix') {
    return 'Add that folder to Path under "Edit environment variables for your account" in the Start menu, and open a new terminal.';
  }
  const shell = basename(process.env.SHELL ?? '');
  if (shell === 'fish') return 'Run `fish_add_path ~/.local/bin`.';
  const profile =
    shell === 'zsh'
      ? '~/.zshrc'
      : shell === 'bash' && process.platform !== 'darwin'
        ? '~/.bashrc'
        : "your shell's profile";
  return `Run \`export PATH="$HOME/.local/bin:$PATH"\`, and add that line to ${profile} to keep it.`;
}

function pathFindings(file: string): Finding[] {
  const folders = pathFolders();
  const place = folders.findIndex((folder) => folder === dirname(file) || isSameFile(folder, dirname(file)));
  if (place === -1) {
    const message = 'This folder is not on your PATH, so your shell does not find the command yet.';
    return [warning('link-off-path', message, { file: dirname(file), hint: howToAddToPath() })];
  }
  const first = findOnPath(PROGRAM_NAME, undefined, folders.slice(0, place));
  if (first === undefined || startsThisCopy(first)) return [];
  const hint = `Remove it, or put ${dirname(file)} before its folder.`;
  return [
    warning('link-shadowed', 'Your shell runs this one, which comes earlier on your PATH.', { file: first, hint }),
  ];
}

function cacheFindings(): Finding[] {
  if (!/[\\/]_npx[\\/]/.test(launcherFile())) return [];
  const message = "This copy is in npx's cache, so the command stops working when that is cleared.";
  return [warning('link-temporary', message, { hint: 'Install rolecast in a place that lasts, and link that copy.' })];
}

export function planLink(stateFolder: string): Plan {
  const file = linkFile();
  const path = realEntry(file);
  const findings = [...pathFindings(file), ...cacheFindings()];
  const before = ourEntry(path, stateFolder);
  if (!before && (existsSync(path) || linkTarget(path) !== undefined)) {
    // npm's own link or the user's does the same job, and stays theirs.
    if (startsThisCopy(path)) return { changes: [], findings };
    refuse('link-taken', 'Something else has this name, so nothing was changed.', {
      file,
      hint: 'Move it away, or leave out --link.',
    });
  }
  if (!before) requireRoomForFolder(dirname(path));
  const after = { bytes: script(), mode: 0o755 };
  const isCurrent = sameEntry(before, after) && (WINDOWS || ((before?.mode ?? 0) & 0o100) !== 0);
  return { changes: isCurrent ? [] : [{ path, before, after }], findings };
}

export function planLinkRemoval(stateFolder: string): Plan {
  const path = attempt([], () => realEntry(linkFile())) ?? linkFile();
  const before = ourEntry(path, stateFolder);
  if (before) return { changes: [{ path, before, after: null }], findings: [] };
  const wasOurs = existsSync(path) && earlierChanges(stateFolder, ['setup'], path).at(-1)?.after;
  const kept = info('kept-yours', 'You have changed or replaced this command, so it stays.', { file: linkFile() });
  return { changes: [], findings: wasOurs ? [kept] : [] };
}
