// The faults in permission profiles that stop Codex from starting.
import { isAbsolute } from 'node:path';
import { formatKey } from '../../files/toml/format.ts';
import { isTable, tableAt, textAt, type KeyPath, type Table, type Value } from '../../files/toml/parse.ts';
import { invalid, type Fault } from './config-faults.ts';
import { allowedProfiles, BUILT_IN_PROFILES } from './permission-profiles.ts';
import type { Requirements } from './requirements.ts';

const BUILT_IN = [...BUILT_IN_PROFILES.keys()];
const EXTENDABLE = BUILT_IN.filter((name) => name !== ':danger-full-access');

function entryFaults(path: KeyPath, key: string, access: Value | undefined): Fault[] {
  if (key === 'glob_scan_max_depth') return access === 0n ? [invalid(path, 'must be at least 1')] : [];
  if (!isAbsolute(key) && !/^(:|~($|[\\/]))/.test(key)) {
    return [
      invalid(
        path,
        'is not an absolute path',
        'Start it at the root, at `~/`, or at a name such as `:workspace_roots`.',
      ),
    ];
  }
  return Object.keys(isTable(access) ? access : {})
    .filter((inner) => inner !== '.' && /^\.[\\/]|(^|[\\/])\.\.($|[\\/])/.test(inner))
    .map((inner) => invalid([...path, inner], 'has `.` or `..` in it', `Name a path below ${formatKey([key])}.`));
}

function profileFaults(name: string, profiles: Table): Fault[] {
  const path = ['permissions', name];
  const base = textAt(profiles, name, 'extends');
  const choices = [...EXTENDABLE, ...Object.keys(profiles)];
  return [
    ...(base === undefined || choices.includes(base)
      ? []
      : [
          invalid(
            [...path, 'extends'],
            'names no profile that can be extended',
            `Valid values: ${choices.join(', ')}.`,
          ),
        ]),
    ...Object.entries(tableAt(profiles, name, 'filesystem')).flatMap(([key, access]) =>
      entryFaults([...path, 'filesystem', key], key, access),
    ),
  ];
}

export function permissionFaults(config: Table, requirements: Requirements): Fault[] {
  // The administrator's list then decides, and Codex falls back on its default.
  if (allowedProfiles(requirements)) return [];
  const profiles = tableAt(config, 'permissions');
  const chosen = textAt(config, 'default_permissions');
  if (chosen === undefined) {
    const isUnused = Object.keys(profiles).length > 0 && config.sandbox_mode === undefined;
    return isUnused
      ? [invalid(['permissions'], 'has profiles, but none is chosen', 'Set `default_permissions` to one.')]
      : [];
  }
  if (Object.hasOwn(profiles, chosen)) return profileFaults(chosen, profiles);
  const hint = `Add it under [permissions], or take one of ${BUILT_IN.join(', ')}.`;
  return BUILT_IN.includes(chosen)
    ? []
    : [invalid(['default_permissions'], 'names a profile that is not defined', hint)];
}
