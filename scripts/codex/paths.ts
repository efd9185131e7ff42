import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { ancestors, realPath, resolveUserPath, withDiskCase } from '../files/paths.ts';
import { statOrNothing } from '../files/read.ts';

export const SCOPES = ['global', 'project'] as const;
export type Scope = (typeof SCOPES)[number];

/** Where Codex would be started. */
export interface Place {
  codexHome: string;
  cwd: string;
  /** In place of the config.toml in `codexHome`. */
  configFile?: string;
  /** As in `codex --profile NAME`. */
  profile?: string;
  /** In place of the machine's own folder of Codex settings. */
  systemFolder?: string;
}

export function findCodexHome(): string {
  const chosen = process.env.CODEX_HOME;
  return chosen ? withDiskCase(resolveUserPath(process.cwd(), chosen)) : resolveUserPath(homedir(), '.codex');
}

/** Outside the skill's folder, which an update wipes, and outside `agents/`, which Codex searches. */
export function stateFolder(codexHome: string): string {
  return join(codexHome, 'rolecast');
}

export function crewFolder(codexHome: string): string {
  return join(stateFolder(codexHome), 'crew');
}

export function scopeFolder(place: Place, scope: Scope): string {
  return scope === 'global' ? place.codexHome : join(place.cwd, '.codex');
}

export function configFileIn(folder: string): string {
  return join(folder, 'config.toml');
}

export function profileFile(codexHome: string, profile: string): string {
  return join(codexHome, `${profile}.config.toml`);
}

export function profileNames(codexHome: string): string[] {
  const files = statOrNothing(codexHome)?.isDirectory() ? readdirSync(codexHome) : [];
  return files.flatMap((file) => /^([\w-]+)\.config\.toml$/.exec(file)?.[1] ?? []);
}

/** Where an administrator puts Codex's config, roles, skills and requirements. */
export function systemFolderOf({ systemFolder }: Place): string {
  if (systemFolder !== undefined) return systemFolder;
  if (process.platform !== 'win32') return '/etc/codex';
  return join(process.env.ProgramData ?? 'C:\\ProgramData', 'OpenAI', 'Codex');
}

/** The place in which Codex would read this config file: as a project's if it is in a `.codex`, else as the user's. */
export function placeOfConfig(configFile: string, usual: Place): { place: Place; scope: Scope } {
  const folder = dirname(configFile);
  if (configFile === configFileIn(folder)) {
    if (realPath(folder) === realPath(usual.codexHome)) return { place: usual, scope: 'global' };
    if (basename(folder) === '.codex') return { place: { ...usual, cwd: realPath(dirname(folder)) }, scope: 'project' };
  }
  return { place: { ...usual, codexHome: folder, cwd: folder, configFile }, scope: 'global' };
}

function hasMarker(folder: string, marker: string): boolean {
  const stats = statOrNothing(join(folder, marker));
  return marker === '.git' && stats?.isDirectory() ? existsSync(join(folder, marker, 'HEAD')) : stats !== undefined;
}

export function projectRoot(cwd: string, markers: readonly string[] = ['.git']): string {
  return ancestors(cwd).find((folder) => markers.some((marker) => hasMarker(folder, marker))) ?? cwd;
}

/** The folders whose `.codex/` and AGENTS.md count, from the project's root down to `cwd`. */
export function projectFolders(cwd: string, markers?: readonly string[]): string[] {
  const above = ancestors(cwd);
  return above.slice(0, above.indexOf(projectRoot(cwd, markers)) + 1).reverse();
}
