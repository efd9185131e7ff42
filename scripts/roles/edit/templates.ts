import { readdirSync } from 'node:fs';
import { packagePath } from '../../files/package-path.ts';
import { readText } from '../../files/text.ts';
import { parseToml, type TomlFile } from '../../files/toml/parse.ts';

export function templateNames(): string[] {
  return readdirSync(packagePath('templates', 'roles'))
    .filter((file) => file.endsWith('.toml'))
    .map((file) => file.slice(0, -'.toml'.length));
}

export function readTemplate(name: string): TomlFile {
  const file = packagePath('templates', 'roles', `${name}.toml`);
  return parseToml(readText(file), file);
}
