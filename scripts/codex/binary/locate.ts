import { readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { ancestors, linkTarget, realPath, resolveUserPath } from '../../files/paths.ts';
import { statOrNothing } from '../../files/read.ts';
import { searchFolders } from '../../shell/program.ts';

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

function withExtensions(name: string, { platform }: Host): string[] {
  return platform === 'win32' && !/\.(exe|cmd|js)$/i.test(name) ? [`${name}.exe`, `${name}.cmd`] : [name];
}

function onSearchPath(name: string, host: Host): string | undefined {
  return searchFolders(host)
    .flatMap((folder) => withExtensions(resolve(folder, name), host))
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
  const found = /[\\/]/.test(name)
    ? withExtensions(resolveUserPath(process.cwd(), name), host).find((path) => statOrNothing(path)?.isFile())
    : onSearchPath(name, host);
  if (!found) return undefined;
  const real = /\.cmd$/i.test(found) ? wrapperBehindShim(found) : realPath(found);
  if (!real) return undefined;
  // A version manager's shim goes by the name that it was started with, so its link is not followed.
  if (!/[\\/]codex\.js$/.test(real)) return { program: found, leadingArgs: [] };
  const native = nativeBehindWrapper(real, host);
  return native ? { program: native, leadingArgs: [] } : { program: process.execPath, leadingArgs: [real] };
}

/** Codex puts its helper programs on the PATH of every command that it runs, and they lead back to its binary. */
export function binariesBehindHelpers(host: Host = THIS_HOST): Binary[] {
  const name = host.platform === 'win32' ? 'codex.exe' : 'codex';
  return searchFolders(host)
    .flatMap((folder) => {
      if (basename(folder).startsWith('codex-arg0')) return linkTarget(join(folder, 'apply_patch')) ?? [];
      const installedIn = { 'codex-path': 'bin', path: 'codex' }[basename(folder)];
      return typeof installedIn === 'string' ? join(dirname(folder), installedIn, name) : [];
    })
    .filter((program) => isProgram(program, host))
    .map((program) => ({ program, leadingArgs: [] }));
}
