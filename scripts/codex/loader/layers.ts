// The configuration layers of a place, lowest first, and which of them Codex trusts.
import { dirname, join, resolve } from 'node:path';
import type { Draft } from '../../files/change/draft.ts';
import { realPath } from '../../files/paths.ts';
import { readBytes, statOrNothing } from '../../files/read.ts';
import { mergeTables, tableAt, textAt, type Table, type TomlFile } from '../../files/toml/parse.ts';
import { attempt, type Finding } from '../../findings/findings.ts';
import { configFileIn, projectFolders, projectRoot, type Place, type Scope } from '../paths.ts';

export interface Layer {
  scope: Scope;
  folder: string;
  trusted: boolean;
  /** Empty where the file is missing or cannot be parsed. */
  config: TomlFile;
  /** Why the file cannot be parsed. */
  faults: Finding[];
}

/** Codex takes these from the user's own config only. */
export const GLOBAL_ONLY_KEYS = [
  'openai_base_url',
  'chatgpt_base_url',
  'model_provider',
  'model_providers',
  'notify',
  'profile',
  'profiles',
  'otel',
];

function readLayer(draft: Draft, scope: Scope, folder: string, trusted: boolean, file = configFileIn(folder)): Layer {
  const faults: Finding[] = [];
  const config = attempt(faults, () => draft.readToml(file)) ?? { file, text: '', data: {} };
  return { scope, folder, trusted, config, faults };
}

export function rootMarkers(globalConfig: Table): string[] | undefined {
  const markers = globalConfig.project_root_markers;
  return Array.isArray(markers) ? markers.map(String) : undefined;
}

/** A linked git worktree is trusted with the checkout that it came from. */
function mainCheckout(cwd: string): string {
  const root = projectRoot(cwd);
  const pointer = statOrNothing(join(root, '.git'))?.isFile()
    ? attempt([], () => readBytes(join(root, '.git')))
    : undefined;
  const gitFolder = /^gitdir:\s*(.+)[\\/]worktrees[\\/][^\\/]+$/.exec(pointer?.toString().trim() ?? '')?.[1];
  return gitFolder ? dirname(resolve(root, gitFolder)) : root;
}

/** Trust is by exact path: the folder's own entry, else its project's. It does not pass down from a parent. */
export function trustLevel(globalConfig: Table, folder: string, cwd: string): string | undefined {
  const fold = (path: string): string =>
    process.platform === 'win32' ? path.replace(/^\\\\\?\\/, '').toLowerCase() : path;
  const projects = Object.entries(tableAt(globalConfig, 'projects'));
  const levels = new Map(projects.map(([path]) => [fold(path), textAt(globalConfig, 'projects', path, 'trust_level')]));
  return [folder, projectRoot(cwd, rootMarkers(globalConfig)), mainCheckout(cwd)]
    .map((path) => levels.get(fold(realPath(path))) ?? levels.get(fold(path)))
    .find(Boolean);
}

export function readLayers({ codexHome, cwd, configFile }: Place, draft: Draft): [Layer, ...Layer[]] {
  const global = readLayer(draft, 'global', codexHome, true, configFile);
  const isProjectLayer = (folder: string): boolean =>
    draft.isFolder(folder) && realPath(folder) !== realPath(codexHome);
  const projects = projectFolders(cwd, rootMarkers(global.config.data))
    .filter((folder) => attempt([], () => isProjectLayer(join(folder, '.codex'))))
    .map((folder) =>
      readLayer(draft, 'project', join(folder, '.codex'), trustLevel(global.config.data, folder, cwd) === 'trusted'),
    );
  return [global, ...projects];
}

function effectiveData({ scope, config }: Layer): Table {
  const data = { ...config.data };
  if (scope === 'project') for (const key of GLOBAL_ONLY_KEYS) delete data[key];
  const { max_threads: alias, ...agents } = tableAt(data, 'agents');
  // The two names clash within one file only; across layers the higher one wins.
  if (alias !== undefined && !('max_concurrent_threads_per_session' in agents)) {
    data.agents = { ...agents, max_concurrent_threads_per_session: alias };
  }
  return data;
}

export function mergeLayers(layers: readonly Layer[]): Table {
  return layers
    .filter((layer) => layer.trusted)
    .map(effectiveData)
    .reduce(mergeTables, {});
}
