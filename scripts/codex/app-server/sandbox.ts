// A thread's sandbox, as a permission profile. Unlike `sandbox_mode`, a profile can open single folders and hide
// others. While it hides anything, Codex also keeps inside it the commands that the user's rules allow.
import { randomBytes } from 'node:crypto';
import { isAbsolute } from 'node:path';
import { isInside, portableRelative } from '../../files/paths.ts';
import type { Table } from '../../files/toml/parse.ts';
import type { FileRule } from '../file-rules.ts';
import { GLOB_CHARACTERS, type PermissionProfile } from '../loader/permission-profiles.ts';
import { withoutDeniedParents } from './denied-parents.ts';

export interface Sandbox extends PermissionProfile {
  /** The name of a profile that exists. Without one, the thread gets a profile of its own with these rules. */
  existing?: string;
}

/** Tables merge, so a name that a config could foresee would let it add rules to ours. */
const OWN_PROFILE = `rolecast_${randomBytes(6).toString('hex')}`;

export function profileName({ existing }: Sandbox): string {
  return existing ?? OWN_PROFILE;
}

/** Inside the project a rule is relative to it, as the project's own path may look like a glob. */
function filesystemTable(files: readonly FileRule[], cwd: string): Table {
  const [table, inProject]: [Table, Table] = [{}, {}];
  for (const { path, access, glob } of files) {
    const isInProject = isAbsolute(path) && isInside(cwd, path);
    const key = isInProject ? portableRelative(cwd, path) || '.' : path;
    const looksLikeGlob = !glob && GLOB_CHARACTERS.test(key);
    const target = isInProject ? inProject : table;
    if (!looksLikeGlob) target[key] = access;
    else if (access === 'deny') {
      const pattern = key.replace(new RegExp(GLOB_CHARACTERS, 'g'), '?');
      Object.assign(target, { [pattern]: access, [`${pattern}/**`]: access });
    }
  }
  return Object.keys(inProject).length > 0 ? { ...table, ':workspace_roots': inProject } : table;
}

/** The config that defines the sandbox's profile and selects it. */
export function sandboxSettings(sandbox: Sandbox, cwd: string): Table {
  const { files, network, globScanDepth, existing } = sandbox;
  if (existing) return { default_permissions: existing };
  const filesystem = {
    ...filesystemTable(process.platform === 'linux' ? withoutDeniedParents(files) : files, cwd),
    glob_scan_max_depth: globScanDepth,
  };
  return { default_permissions: OWN_PROFILE, permissions: { [OWN_PROFILE]: { filesystem, network } } };
}
