// The administrator's managed config and requirements win over whatever we pass to Codex.
import { sameValue } from '../../files/toml/confirm.ts';
import { formatKey } from '../../files/toml/format.ts';
import { locationOf } from '../../files/toml/locations.ts';
import { isTable, type KeyPath, type Table } from '../../files/toml/parse.ts';
import type { LoadedConfig } from './load-config.ts';

export interface ForcedSetting {
  key: string;
  file: string;
  line: number;
}

function contradictions(ours: Table, theirs: Table, path: KeyPath = []): KeyPath[] {
  return Object.entries(ours).flatMap(([key, value]): KeyPath[] => {
    const other = Object.hasOwn(theirs, key) ? theirs[key] : undefined;
    if (other === undefined || value === undefined) return [];
    if (isTable(value) && isTable(other)) return contradictions(value, other, [...path, key]);
    // A feature may be a table of options, with its switch inside.
    const setting = isTable(other) && typeof value === 'boolean' ? (other.enabled ?? value) : other;
    return sameValue(value, setting) ? [] : [[...path, key]];
  });
}

/** Those of our `settings` that the administrator sets otherwise. */
export function forcedSettings(settings: Table, { layers, requirements }: LoadedConfig): ForcedSetting[] {
  const { mcp_servers: _allowlist, ...required } = requirements.settings;
  const sources = [
    ...layers
      .filter(({ kind }) => kind === 'managed')
      .map(({ config, settings: theirs }) => ({ toml: config, theirs })),
    { toml: requirements.toml, theirs: required },
  ];
  return sources.flatMap(({ toml, theirs }) =>
    contradictions(settings, theirs).map((path) => ({ key: formatKey(path), ...locationOf(toml, ...path) })),
  );
}
