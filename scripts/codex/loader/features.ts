import { tableAt, type Table } from '../../files/toml/parse.ts';

/** The old names of features. Codex reads one after the present name, so it wins whichever layer has it. */
const ALIASES: Record<string, string[]> = {
  apps: ['connectors'],
  hooks: ['codex_hooks'],
  memories: ['memory_tool'],
  multi_agent: ['collab'],
};

function presentFeatureName(name: string): string {
  return Object.entries(ALIASES).find(([, old]) => old.includes(name))?.[0] ?? name;
}

/** The `[features]` that switch these off, given `config`. An old name is set only where it is in use, as Codex warns of it. */
export function featuresOff(names: readonly string[], config: Table): Table {
  const present = new Set(names.map(presentFeatureName));
  const inUse = Object.keys(tableAt(config, 'features')).filter((name) => present.has(presentFeatureName(name)));
  return Object.fromEntries([...present, ...inUse].map((name) => [name, false]));
}
