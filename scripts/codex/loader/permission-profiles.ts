// Permission profiles, as Codex reads them from a config.
import { join, sep } from 'node:path';
import { resolveUserPath } from '../../files/paths.ts';
import { isTable, mergeTables, tableAt, textAt, valueAt, type Table, type Value } from '../../files/toml/parse.ts';
import type { FileRule } from '../file-rules.ts';
import type { Layer } from './layers.ts';
import type { Requirements } from './requirements.ts';

/** Each with the `sandbox_mode` that it stands for. */
export const BUILT_IN_PROFILES = new Map([
  [':read-only', 'read-only'],
  [':workspace', 'workspace-write'],
  [':danger-full-access', 'danger-full-access'],
]);
/** Codex reads a path with one of these as a glob, which may hide files but not open them. */
export const GLOB_CHARACTERS = /[*?[\]]/;

const BUILT_IN_DEFINITIONS: Table = {
  ':read-only': { filesystem: { ':root': 'read' } },
  ':workspace': {
    filesystem: { ':root': 'read', ':workspace_roots': { '.': 'write' }, ':slash_tmp': 'write', ':tmpdir': 'write' },
  },
  ':danger-full-access': { filesystem: { ':root': 'write' }, network: { enabled: true } },
};

export interface PermissionProfile {
  files: FileRule[];
  /** Its `[network]` table: `enabled`, and any rules for domains. */
  network: Table;
  globScanDepth?: Value;
}

/** Undefined where a profile of the chain is not defined, or the chain is a circle. */
function definitionOf(profiles: Table, name: string, chain: readonly string[] = []): Table | undefined {
  const own = valueAt(profiles, [name]);
  if (!isTable(own) || chain.includes(name)) return undefined;
  const base = textAt(own, 'extends');
  const inherited = base === undefined ? {} : definitionOf(profiles, base, [...chain, name]);
  return inherited && mergeTables(inherited, own);
}

function toRule(base: string, below: string, value: Value | undefined): FileRule {
  const access = value === 'read' || value === 'write' ? value : 'deny';
  const typed = below || base;
  const glob = access === 'deny' && GLOB_CHARACTERS.test(typed);
  const root = base === ':root' && below !== '.' && below ? sep : base;
  const path = root.startsWith(':') ? root : join(resolveUserPath(sep, root), below);
  return glob ? { path, access, glob } : { path: path.replace(/(?<=.)[\\/]\*\*$/, ''), access };
}

function fileRules(definition: Table, cwd: string): FileRule[] {
  const listed = Object.entries(tableAt(definition, 'workspace_roots')).filter(([, enabled]) => enabled === true);
  const roots = [cwd, ...listed.map(([root]) => resolveUserPath(cwd, root))];
  const { glob_scan_max_depth: _depth, ...entries } = tableAt(definition, 'filesystem');
  return Object.entries(entries).flatMap(([key, value]) => {
    const isWorkspace = key === ':workspace_roots' || key === ':project_roots';
    const inner = isTable(value) ? Object.entries(value) : [[isWorkspace ? '.' : '', value] as const];
    return (isWorkspace ? roots : [key]).flatMap((base) => inner.map(([below, access]) => toRule(base, below, access)));
  });
}

export function resolveProfile(config: Table, name: string, cwd: string): PermissionProfile | undefined {
  const definition = definitionOf({ ...tableAt(config, 'permissions'), ...BUILT_IN_DEFINITIONS }, name);
  if (!definition) return undefined;
  const globScanDepth = valueAt(definition, ['filesystem', 'glob_scan_max_depth']);
  return { files: fileRules(definition, cwd), network: tableAt(definition, 'network'), globScanDepth };
}

/** The layer whose `default_permissions` Codex goes by. A `sandbox_mode` in a higher layer takes its place. */
export function layerChoosingProfile(layers: readonly Layer[]): Layer | undefined {
  const layer = layers.findLast(
    ({ trusted, settings }) => trusted && ('default_permissions' in settings || 'sandbox_mode' in settings),
  );
  return layer && 'default_permissions' in layer.settings ? layer : undefined;
}

/** Undefined where the administrator allows any profile. */
export function allowedProfiles({ settings }: Requirements): string[] | undefined {
  const listed = settings.allowed_permission_profiles;
  return isTable(listed) ? Object.keys(listed).filter((name) => listed[name] === true) : undefined;
}
