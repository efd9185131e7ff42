// A thread's sandbox, as a permission profile. Unlike `sandbox_mode`, a profile can open single folders and hide
// others. While it hides anything, Codex also keeps inside it the commands that the user's rules allow.
import { isTable, tableAt, textAt, type Table } from '../../files/toml/parse.ts';

const PROFILE = 'rolecast_thread';
/** Codex reads a path with one of these as a pattern, which may hide files but not open them. */
export const PATTERN_CHARACTERS = /[*?[\]]/;
/** Codex keeps these read-only in a writable folder, unless they are themselves named as one. */
export const PROTECTED_NAMES = ['.git', '.codex', '.agents', '.aws'];

export interface Confinement {
  /** Relative to the working folder. With none, nothing at all can be written. */
  writable: string[];
  /** Absolute. */
  extraRoots: string[];
  network: boolean;
  /** Folders that cannot even be read. */
  hidden: string[];
}

export type Sandbox = Confinement | 'full-access';

function denials(rules: Table): Table {
  const entries = Object.entries(rules).flatMap(([path, rule]): [string, Table | string][] => {
    const inner = isTable(rule) ? denials(rule) : {};
    if (Object.keys(inner).length > 0) return [[path, inner]];
    return rule === 'deny' || rule === 'none' ? [[path, 'deny']] : [];
  });
  return Object.fromEntries(entries);
}

/** What the profile that ours replaces, and those that it extends, keep from being read. */
function inheritedDenials(config: Table): Table[] {
  const chain: string[] = [];
  for (let name = textAt(config, 'default_permissions'); name && !chain.includes(name);) {
    chain.push(name);
    name = textAt(config, 'permissions', name, 'extends');
  }
  return chain.map((name) => denials(tableAt(config, 'permissions', name, 'filesystem')));
}

function asDenial(folder: string): string {
  return PATTERN_CHARACTERS.test(folder) ? `${folder.replace(new RegExp(PATTERN_CHARACTERS, 'g'), '?')}/**` : folder;
}

function allowing(paths: readonly string[], rule: string): Table {
  return Object.fromEntries(paths.map((path) => [path, rule]));
}

/** Tables to merge, in order. `config` is what the thread would otherwise have. */
export function sandboxSettings(sandbox: Sandbox, config: Table, platform = process.platform): Table[] {
  if (sandbox === 'full-access') return [{ default_permissions: ':danger-full-access' }];
  const { writable, extraRoots, network, hidden } = sandbox;
  const { exclude_slash_tmp: noTmp, exclude_tmpdir_env_var: noTmpdir } = tableAt(config, 'sandbox_workspace_write');
  const temporary = [...(noTmp ? [] : [':slash_tmp']), ...(noTmpdir ? [] : [':tmpdir'])];
  const writes = {
    ...allowing([...temporary, ...extraRoots], 'write'),
    // Said outright, since the project may itself lie in a temporary folder.
    ':workspace_roots': { '.': 'read', ...allowing(writable, 'write') },
  };
  const rules = [
    writable.length > 0 ? writes : {},
    // Codex's default sandbox on Windows runs nothing under a profile that hides files.
    platform === 'win32' ? {} : allowing(hidden.map(asDenial), 'deny'),
    ...inheritedDenials(config),
  ];
  return [
    {
      default_permissions: PROFILE,
      permissions: { [PROFILE]: { extends: ':read-only', network: { enabled: network } } },
    },
    ...rules.map((filesystem) => ({ permissions: { [PROFILE]: { filesystem } } })),
  ];
}

/** Whether the sandbox that Codex says a thread has is the one asked for. Managed settings can replace it. */
export function isGranted(sandbox: Sandbox, profile: string | undefined): boolean {
  return profile === (sandbox === 'full-access' ? ':danger-full-access' : PROFILE);
}
