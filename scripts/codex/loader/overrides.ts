import { mergeTables, parseToml, type Table, type Value } from '../../files/toml/parse.ts';
import { attempt } from '../../findings/findings.ts';

function parseOverride(setting: string): Table {
  const [key = '', value = ''] = setting.split(/=([^]*)/);
  const parsed = attempt([], () => parseToml(`value = ${value}`, '-c').data.value) ?? value.trim();
  return key
    .trim()
    .split('.')
    .reduceRight<Value>((inner, name) => ({ [name]: inner }), parsed) as Table;
}

/** The settings that these lines for `-c` make. */
export function parseOverrides(settings: readonly string[]): Table {
  return settings.map(parseOverride).reduce(mergeTables, {});
}
