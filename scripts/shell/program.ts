// The words that start this copy of rolecast in the user's shell.
import { accessSync, constants, existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { launchLine } from './link-script.ts';
import { quote, type Shell } from './quote.mjs';

export const PROGRAM_NAME = 'rolecast';
const MAX_SCRIPT_BYTES = 16_384;

/** This source file and the bundles both sit two folders below the package's root. */
export function launcherFile(): string {
  return join(import.meta.dirname, '..', '..', 'scripts', 'rolecast.mjs');
}

export function isSameFile(left: string, right: string): boolean {
  try {
    return realpathSync.native(left) === realpathSync.native(right);
  } catch {
    return false;
  }
}

function isProgram(file: string): boolean {
  if (!existsSync(file)) return false;
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** The folders of a PATH. Windows lets an entry stand in quotes. */
export function searchFolders({ platform = process.platform, searchPath = process.env.PATH ?? '' } = {}): string[] {
  return searchPath
    .split(delimiter)
    .map((folder) => (platform === 'win32' ? folder.replaceAll('"', '') : folder))
    .filter(Boolean);
}

/** Without the folders that npx and `npm run` add, which the user's own shell lacks. */
export function pathFolders(): string[] {
  return searchFolders().filter((folder) => !/node_modules[\\/]\.bin[\\/]?$/.test(folder));
}

export function findOnPath(
  name: string,
  extensions = process.platform === 'win32' ? ['.exe', '.cmd'] : [''],
  folders = pathFolders(),
): string | undefined {
  return folders.flatMap((folder) => extensions.map((extension) => resolve(folder, name + extension))).find(isProgram);
}

/** True of a link to the launcher, of the script of `setup --link`, and of the one that npm writes on Windows. */
export function startsThisCopy(file: string): boolean {
  const launcher = launcherFile();
  if (isSameFile(file, launcher)) return true;
  try {
    const stats = statSync(file);
    const text = stats.isFile() && stats.size < MAX_SCRIPT_BYTES ? readFileSync(file, 'utf8') : '';
    const ofNpm = `node_modules/${PROGRAM_NAME}/scripts/rolecast.mjs`;
    if (text.replaceAll('\\', '/').includes(`/${ofNpm}"`) && isSameFile(join(dirname(file), ofNpm), launcher))
      return true;
    return text.endsWith(launchLine(launcher));
  } catch {
    return false;
  }
}

function pathWord(path: string, shell: Shell): string {
  const { HOME } = process.env;
  const belowHome = shell === 'posix' && HOME && path.startsWith(`${HOME}/`) ? path.slice(HOME.length) : undefined;
  return belowHome && quote(belowHome, shell) === belowHome ? `~${belowHome}` : quote(path, shell);
}

/** Works from any folder, and with nothing of ours on PATH. */
export function programByPath(shell: Shell): string {
  // Another `node` on PATH may be too old.
  const node = isSameFile(findOnPath('node') ?? '', process.execPath) ? 'node' : pathWord(process.execPath, shell);
  const callOperator = shell === 'powershell' && /^['"]/.test(node) ? '& ' : '';
  return `${callOperator}${node} ${pathWord(launcherFile(), shell)}`;
}

export function shortestProgram(shell: Shell): string {
  // Git Bash does not look for a .cmd.
  const found = findOnPath(PROGRAM_NAME, shell === 'posix' ? [''] : undefined);
  return found !== undefined && startsThisCopy(found) ? PROGRAM_NAME : programByPath(shell);
}
