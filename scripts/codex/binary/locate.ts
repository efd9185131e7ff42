import { readdirSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { ancestors, realPath, resolveUserPath } from '../../files/paths.ts';
import { statOrNothing } from '../../files/read.ts';

/** How to start Codex with no shell. */
export interface Binary {
  program: string;
  leadingArgs: string[];
}

export interface Host {
  platform: NodeJS.Platform;
  arch: string;
  searchPath: string;
}

const THIS_HOST: Host = { platform: process.platform, arch: process.arch, searchPath: process.env.PATH ?? '' };

function isProgram(path: string, host: Host): boolean {
  const stats = statOrNothing(path);
  return stats?.isFile() === true && (host.platform === 'win32' || (stats.mode & 0o111) !== 0);
}

function onSearchPath(name: string, host: Host): string | undefined {
  const names = host.platform === 'win32' && !/\.(exe|cmd)$/i.test(name) ? [`${name}.exe`, `${name}.cmd`] : [name];
  return host.searchPath
    .split(delimiter)
    .filter(Boolean)
    .flatMap((folder) => names.map((each) => resolve(folder, each)))
    .find((path) => isProgram(path, host));
}

/** The npm wrapper starts a second Node only to run this file, which takes five times as long. */
function nativeBehindWrapper(wrapper: string, host: Host): string | undefined {
  const name = host.platform === 'win32' ? 'codex.exe' : 'codex';
  const vendor = ancestors(dirname(wrapper))
    .map((folder) => join(folder, 'node_modules', '@openai', `codex-${host.platform}-${host.arch}`, 'vendor'))
    .find((folder) => statOrNothing(folder));
  return (vendor ? readdirSync(vendor) : [])
    .flatMap((target) => ['bin', 'codex'].map((folder) => join(vendor ?? '', target, folder, name)))
    .find((path) => isProgram(path, host));
}

/** A .cmd file runs only in a shell, so we look for the script that npm's shim would start. */
function wrapperBehindShim(shim: string): string | undefined {
  return ['node_modules', '..']
    .map((folder) => join(dirname(shim), folder, '@openai', 'codex', 'bin', 'codex.js'))
    .find((path) => statOrNothing(path));
}

export function locateBinary(name: string, host: Host = THIS_HOST): Binary | undefined {
  const found = /[\\/]/.test(name) ? resolveUserPath(process.cwd(), name) : onSearchPath(name, host);
  if (!found || !statOrNothing(found)?.isFile()) return undefined;
  const real = /\.cmd$/i.test(found) ? wrapperBehindShim(found) : realPath(found);
  if (!real) return undefined;
  // A version manager's shim goes by the name that it was started with, so its link is not followed.
  if (!/[\\/]codex\.js$/.test(real)) return { program: found, leadingArgs: [] };
  const native = nativeBehindWrapper(real, host);
  return native ? { program: native, leadingArgs: [] } : { program: process.execPath, leadingArgs: [real] };
}
