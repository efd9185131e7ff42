// Which keys of a role file reach a spawned child. Codex accepts the others and says nothing.
import { isTable, type KeyPath, type Table, type Value } from '../../files/toml/parse.ts';
import { BEHAVIOURS, inVersionRange, type VersionRange } from '../binary/versions.ts';
import { ROLE_FIELDS } from './config-schema.ts';

export const IDENTITY_KEYS = ['name', 'description', 'nickname_candidates'];
const SANDBOX_KEYS = [
  'sandbox_mode',
  'sandbox_workspace_write',
  'default_permissions',
  'permissions',
  'approval_policy',
];
const FEATURES_THAT_SWITCH_OFF = [
  'shell_tool',
  'apps',
  'plugins',
  'memories',
  'memory_tool',
  'request_permissions_tool',
];
const ALWAYS_APPLIED = [
  ...IDENTITY_KEYS,
  'developer_instructions',
  'model',
  'model_reasoning_effort',
  'model_reasoning_summary',
  'model_verbosity',
];

function switchesOff(value: Value | undefined): boolean {
  if (Array.isArray(value)) return value.some(switchesOff);
  return isTable(value) ? value.enabled === false : value === false;
}

/** The releases on which this setting takes effect in a spawned role. */
export function effectiveVersions([key = '', inner = '']: KeyPath, value: Value | undefined): VersionRange {
  if (ALWAYS_APPLIED.includes(key)) return {};
  if (SANDBOX_KEYS.includes(key)) return BEHAVIOURS.roleSandboxApplies;
  if (key === 'service_tier') return BEHAVIOURS.roleServiceTierApplies;
  if (key === 'personality') return value === 'none' ? {} : BEHAVIOURS.namedPersonalityApplies;
  const canSwitchOff = key === 'skills' || (key === 'features' && FEATURES_THAT_SWITCH_OFF.includes(inner));
  return canSwitchOff && switchesOff(value) ? {} : BEHAVIOURS.wholeRoleFileApplies;
}

export function ignoredKeys(settings: Table, version: string): KeyPath[] {
  return Object.entries(settings).flatMap(([key, value]): KeyPath[] => {
    // An unknown key is a fault of another kind.
    if (!Object.hasOwn(ROLE_FIELDS, key)) return [];
    const members = (key === 'features' || key === 'skills') && isTable(value) ? Object.entries(value) : undefined;
    if (!members) return inVersionRange(effectiveVersions([key], value), version) ? [] : [[key]];
    return members
      .filter(([inner, member]) => !inVersionRange(effectiveVersions([key, inner], member), version))
      .map(([inner]) => [key, inner]);
  });
}
