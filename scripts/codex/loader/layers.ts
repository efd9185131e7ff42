// The configuration layers of a place, lowest first, and which of them Codex trusts.
import { dirname, join } from 'node:path';
import type { Draft } from '../../files/change/draft.ts';
import { realPath } from '../../files/paths.ts';
import { locationOf } from '../../files/toml/locations.ts';
import { mergeTables, tableAt, valueAt, type KeyPath, type Table, type TomlFile } from '../../files/toml/parse.ts';
import { attempt, type Finding } from '../../findings/findings.ts';
import type { Codex } from '../binary/installation.ts';
import { versionHas } from '../binary/versions.ts';
import { configFileIn, profileFile, projectFolders, systemFolderOf, type Place, type Scope } from '../paths.ts';
import type { ReportedLayer } from './report.ts';
import { rootMarkers, trustLevel } from './trust.ts';

/** In Codex's order. `managed` is the administrator's, and wins over everything. */
export type LayerKind = 'system' | 'user' | 'profile' | 'project' | 'managed';

export interface Layer {
  kind: LayerKind;
  folder: string;
  trusted: boolean;
  /** Empty where the file is missing or cannot be parsed. */
  config: TomlFile;
  /** What Codex takes from the layer. */
  settings: Table;
  /** Why the file cannot be parsed. */
  faults: Finding[];
}

/** A project cannot set these. */
export const GLOBAL_ONLY_KEYS = [
  'openai_base_url',
  'chatgpt_base_url',
  'apps_mcp_product_sku',
  'responses_api_metadata',
  'experimental_realtime_webrtc_call_base_url',
  'experimental_realtime_ws_base_url',
  'model_provider',
  'model_providers',
  'notify',
  'profile',
  'profiles',
  'otel',
];

/** Whose the layer is, as commands report it. */
export function scopeOf({ kind }: Layer): Scope | 'system' {
  if (kind === 'system' || kind === 'managed') return 'system';
  return kind === 'project' ? 'project' : 'global';
}

function settingsOf(kind: LayerKind, data: Table): Table {
  const settings = { ...data };
  if (kind === 'project') for (const key of GLOBAL_ONLY_KEYS) delete settings[key];
  const { max_threads: alias, ...agents } = tableAt(settings, 'agents');
  // The two names clash within one file only; across layers the higher one wins.
  if (alias !== undefined && !('max_concurrent_threads_per_session' in agents)) {
    settings.agents = { ...agents, max_concurrent_threads_per_session: alias };
  }
  return settings;
}

export function readLayer(draft: Draft, kind: LayerKind, file: string, trusted = true): Layer {
  const faults: Finding[] = [];
  const config = attempt(faults, () => draft.readToml(file)) ?? { file, text: '', data: {} };
  return { kind, folder: dirname(file), trusted, config, settings: settingsOf(kind, config.data), faults };
}

export function mergeLayers(layers: readonly Layer[]): Table {
  return layers
    .filter((layer) => layer.trusted)
    .map(({ settings }) => settings)
    .reduce(mergeTables, {});
}

export function projectLayers(layers: readonly Layer[]): Layer[] {
  return layers.filter(({ kind }) => kind === 'project');
}

export function managedSettings(layers: readonly Layer[]): Table {
  return mergeLayers(layers.filter(({ kind }) => kind === 'managed'));
}

/** The settings from which Codex finds a project's root and its trust. A project has no say in them. */
export function trustSettings(layers: readonly Layer[], codex: Codex): Table {
  const counts = ({ kind }: Layer): boolean =>
    kind === 'managed' ? versionHas('managedConfigSetsTrust', codex) : kind !== 'project';
  return mergeLayers(layers.filter(counts));
}

function profileLayers({ codexHome, profile }: Place, codex: Codex, draft: Draft, user: Layer): Layer[] {
  if (profile === undefined) return [];
  if (versionHas('profileFiles', codex)) return [readLayer(draft, 'profile', profileFile(codexHome, profile))];
  const data = tableAt(user.config.data, 'profiles', profile);
  return [{ ...user, kind: 'profile', config: { ...user.config, data }, settings: data, faults: [] }];
}

export function readLayers(place: Place, codex: Codex, draft: Draft): Layer[] {
  const { codexHome, cwd, configFile = configFileIn(codexHome) } = place;
  const systemFolder = systemFolderOf(place);
  const managedFile = join(process.platform === 'win32' ? codexHome : systemFolder, 'managed_config.toml');
  const user = readLayer(draft, 'user', configFile);
  const below = [
    readLayer(draft, 'system', configFileIn(systemFolder)),
    user,
    ...profileLayers(place, codex, draft, user),
  ];
  const readsManaged = process.platform !== 'win32' || versionHas('managedConfigOnWindows', codex);
  const above = readsManaged && draft.isFile(managedFile) ? [readLayer(draft, 'managed', managedFile)] : [];
  const trust = trustSettings([...below, ...above], codex);
  const isProjectLayer = (folder: string): boolean =>
    draft.isFolder(folder) && realPath(folder) !== realPath(codexHome);
  const projects = projectFolders(cwd, rootMarkers(trust))
    .filter((folder) => attempt([], () => isProjectLayer(join(folder, '.codex'))))
    .map((folder) =>
      readLayer(
        draft,
        'project',
        configFileIn(join(folder, '.codex')),
        trustLevel(trust, folder, cwd, codex) === 'trusted',
      ),
    );
  return [...below, ...projects, ...above];
}

/** Codex's own layers. Each is paired with its file, so that a finding can give the line. */
export function reportedLayers(reported: readonly ReportedLayer[], place: Place, codex: Codex, draft: Draft): Layer[] {
  return reported.flatMap(({ kind, file, trusted, settings }) => {
    const read = readLayer(draft, kind, kind === 'user' ? configFileIn(place.codexHome) : file, trusted);
    const isParsed = read.config.text !== '' || !trusted;
    const layer: Layer = {
      ...read,
      ...(!isParsed && { config: { ...read.config, data: settings }, faults: [] }),
      settings: settingsOf(kind, settings),
    };
    return kind === 'user' ? [layer, ...profileLayers(place, codex, draft, layer)] : layer;
  });
}

export function userLayer(layers: readonly Layer[]): Layer {
  const layer = layers.find(({ kind }) => kind === 'user');
  if (!layer) throw new Error("Codex has reported no layer for the user's config.");
  return layer;
}

/** The highest trusted layer that sets `path`, or else the table nearest above it. */
export function layerSetting(layers: readonly Layer[], path: KeyPath): Layer {
  const layer = layers.findLast(({ trusted, settings }) => trusted && valueAt(settings, path) !== undefined);
  return layer ?? (path.length > 1 ? layerSetting(layers, path.slice(0, -1)) : userLayer(layers));
}

/** The path with the name that the user has typed, where a setting has two. */
export function asTyped(layers: readonly Layer[], path: KeyPath): KeyPath {
  const alias = path.map((key) => key.replace('max_concurrent_threads_per_session', 'max_threads'));
  return valueAt(layerSetting(layers, path).config.data, alias) === undefined ? path : alias;
}

export function locationOfSetting(layers: readonly Layer[], ...path: string[]): { file: string; line: number } {
  return locationOf(layerSetting(layers, path).config, ...asTyped(layers, path));
}
