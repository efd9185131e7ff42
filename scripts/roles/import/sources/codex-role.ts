import { dirname, resolve } from 'node:path';
import { declarationsOf } from '../../../codex/loader/role-discovery.ts';
import { stem } from '../../../files/paths.ts';
import { decodeUtf16, decodeUtf8 } from '../../../files/text.ts';
import { editToml } from '../../../files/toml/edit.ts';
import { parseToml, textAt, type TomlFile } from '../../../files/toml/parse.ts';

export interface Declaration {
  name: string;
  description?: string;
}

export function readToml(bytes: Buffer, file: string): TomlFile {
  return parseToml(decodeUtf16(bytes) ?? decodeUtf8(bytes, file), file);
}

/** What the config.toml at `path` says of each role file, by that file's path. */
export function declaredFiles(config: TomlFile, path: string): [string, Declaration][] {
  return declarationsOf(config.data).flatMap(([name, table]): [string, Declaration][] => {
    const file = textAt(table, 'config_file');
    return file === undefined
      ? []
      : [[resolve(dirname(path), file), { name, description: textAt(table, 'description') }]];
  });
}

/** Adds what a standalone role needs and a declared one may leave to its declaration. All else stays as it is. */
export function asStandalone(toml: TomlFile, declaration?: Declaration): TomlFile {
  const identity = { name: declaration?.name ?? stem(toml.file), description: declaration?.description };
  const edits = Object.entries(identity).flatMap(([key, value]) =>
    key in toml.data || value === undefined ? [] : { path: [key], value },
  );
  return editToml(toml, edits);
}
