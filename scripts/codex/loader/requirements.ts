// The administrator's limits, which no config can lift.
import { join } from 'node:path';
import type { Draft } from '../../files/change/draft.ts';
import { mergeTables, type Table, type TomlFile, type Value } from '../../files/toml/parse.ts';
import type { Finding } from '../../findings/findings.ts';
import { systemFolderOf, type Place } from '../paths.ts';
import { readLayer } from './layers.ts';

export interface Requirements {
  /** The local file, in which a finding looks for the line. Limits may also come from the organisation's account. */
  toml: TomlFile;
  /** With the keys of requirements.toml. */
  settings: Table;
  /** Why the file cannot be parsed. */
  faults: Finding[];
}

export function readRequirements(place: Place, draft: Draft): Requirements {
  const { config, faults } = readLayer(draft, 'managed', join(systemFolderOf(place), 'requirements.toml'));
  return { toml: config, settings: config.data, faults };
}

/** Undefined where every value is allowed. */
export function allowedValues({ settings }: Requirements, key: string): Value[] | undefined {
  const values = settings[key];
  return Array.isArray(values) ? values : undefined;
}

export function withRequirements(config: Table, { settings }: Requirements): Table {
  const forced = ['features', 'model_provider', 'model_providers', 'permissions'].filter((key) => key in settings);
  return mergeTables(config, Object.fromEntries(forced.map((key) => [key, settings[key]])));
}
