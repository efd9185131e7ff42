// A path in a config or role file is relative to that file. Once the settings leave the file, it must be absolute.
import { resolveUserPath } from '../../files/paths.ts';
import { isTable, type Table, type Value } from '../../files/toml/parse.ts';

export const FILE_KEYS = ['model_instructions_file', 'experimental_compact_prompt_file', 'model_catalog_json'];
const PATH_SETTINGS = [...FILE_KEYS, 'sandbox_workspace_write.writable_roots', 'skills.config.path'];

function resolved(value: Value, folder: string, path: string): Value {
  if (Array.isArray(value)) return value.map((item) => resolved(item, folder, path));
  if (typeof value === 'string') return PATH_SETTINGS.includes(path) ? resolveUserPath(folder, value) : value;
  if (!isTable(value)) return value;
  const entries = Object.entries(value).map(([key, inner = '']) => [
    key,
    resolved(inner, folder, path ? `${path}.${key}` : key),
  ]);
  return Object.fromEntries(entries);
}

export function withAbsolutePaths(settings: Table, folder: string): Table {
  return resolved(settings, folder, '') as Table;
}
