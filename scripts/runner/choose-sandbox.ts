// The sandbox that holds an agent to its access, or a refusal where the administrator's settings leave none.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Sandbox } from '../codex/app-server/sandbox.ts';
import { accessAt, intersectRules, READ_ALL, staysWithin, type FileRule } from '../codex/file-rules.ts';
import { fileAllowingCommands } from '../codex/loader/command-rules.ts';
import { locationOfSetting, managedSettings } from '../codex/loader/layers.ts';
import type { LoadedConfig } from '../codex/loader/load-config.ts';
import { allowedProfiles, resolveProfile, type PermissionProfile } from '../codex/loader/permission-profiles.ts';
import { allowedValues } from '../codex/loader/requirements.ts';
import { windowsSandbox, windowsSandboxFindings } from '../codex/loader/windows-sandbox.ts';
import { crewFolder } from '../codex/paths.ts';
import { sameValue } from '../files/toml/confirm.ts';
import { locationOf } from '../files/toml/locations.ts';
import { mergeTables, tableAt, type Table, type Value } from '../files/toml/parse.ts';
import { Refusal, refuse } from '../findings/findings.ts';
import { intersectLimits, type Access, type SandboxMode } from './access.ts';
import { configuredProfile, profileLimits, type ProfileLimit } from './permissions.ts';
import type { RunnableRole } from './runnable-role.ts';

function wantedFiles({ writable, extraRoots, fileLimits }: Access, settings: Table, cwd: string): FileRule[] {
  const { exclude_slash_tmp: noTmp, exclude_tmpdir_env_var: noTmpdir } = tableAt(settings, 'sandbox_workspace_write');
  const temporary = [...(noTmp ? [] : [':slash_tmp']), ...(noTmpdir ? [] : [':tmpdir'])];
  const writes =
    writable.length > 0 ? [...temporary, ...extraRoots, ...writable.map((folder) => join(cwd, folder))] : [];
  const files: FileRule[] = [
    READ_ALL,
    // Said outright, since the project may itself lie in a temporary folder.
    ...(writes.length > 0 && !writes.includes(cwd) ? [{ path: cwd, access: 'read' } as const] : []),
    ...writes.map((path): FileRule => ({ path, access: 'write' })),
  ];
  return intersectLimits(files, fileLimits) ?? files;
}

/** A profile's depth serves only where every glob is its own. With none, Codex scans to the bottom and hides the most. */
function globScanDepth({ fileLimits = [] }: Access, [only, second]: readonly ProfileLimit[]): Value | undefined {
  const isOwn = ({ path, glob }: FileRule): boolean => !glob || Boolean(only?.files.some((rule) => rule.path === path));
  return !second && fileLimits.every(isOwn) ? only?.globScanDepth : undefined;
}

function requireAllowedMode(mode: SandboxMode, { requirements, layers }: LoadedConfig): void {
  const allowed = allowedValues(requirements, 'allowed_sandbox_modes');
  if (allowed?.includes(mode) ?? true) return;
  // Codex also makes a requirement of the managed config's `sandbox_mode`.
  const isManaged = !('allowed_sandbox_modes' in requirements.toml.data) && 'sandbox_mode' in managedSettings(layers);
  const key = isManaged ? 'sandbox_mode' : 'allowed_sandbox_modes';
  refuse('sandbox-not-granted', `Your administrator's \`${key}\` does not allow the ${mode} sandbox, so nothing ran.`, {
    ...(isManaged ? locationOfSetting(layers, key) : locationOf(requirements.toml, key)),
    hint: `The modes that are allowed: ${allowed?.join(', ')}.`,
  });
}

function hasWrites({ files }: PermissionProfile): boolean {
  return files.some(({ access }) => access === 'write');
}

/** Where only the administrator's profiles may be used: one that gives no more than `wanted`. */
function listedProfile(names: readonly string[], wanted: Sandbox, loaded: LoadedConfig): Sandbox {
  const { config, place, requirements } = loaded;
  const fits = (profile: PermissionProfile): boolean => {
    const hasNetwork = profile.network.enabled === true;
    const reachesCrew =
      hasNetwork &&
      existsSync(crewFolder(place.codexHome)) &&
      accessAt(profile.files, crewFolder(place.codexHome)) !== 'deny';
    return (
      staysWithin(profile.files, wanted.files) &&
      hasWrites(profile) === hasWrites(wanted) &&
      (!hasNetwork || sameValue(profile.network, wanted.network)) &&
      !reachesCrew
    );
  };
  for (const existing of [configuredProfile(loaded)?.name ?? '', ...names].filter((name) => names.includes(name))) {
    const profile = resolveProfile(config, existing, place.cwd);
    if (profile && fits(profile)) return { ...profile, existing };
  }
  return refuse(
    'sandbox-not-granted',
    "None of your administrator's `allowed_permission_profiles` keeps within the agent's limits, so nothing ran.",
    {
      ...locationOf(requirements.toml, 'allowed_permission_profiles'),
      hint: `The profiles that are allowed: ${names.join(', ') || 'none'}. Ask your administrator for one that fits the role.`,
    },
  );
}

function requireCommandsConfined({ files }: Sandbox, { layers }: LoadedConfig): void {
  const file = files.some(({ access }) => access === 'deny') ? undefined : fileAllowingCommands(layers);
  if (file === undefined) return;
  refuse('limit-not-held', 'A command that these rules allow would run outside the sandbox, so nothing ran.', {
    file,
    hint: `Remove the rules that allow commands, or ${process.platform === 'win32' ? 'set `windows.sandbox = "elevated"`' : 'use a permission profile that denies a path'}: Codex then keeps them inside.`,
  });
}

/** Codex would start such a thread, and then fail each of its commands. */
function requireHeldOnWindows(sandbox: Sandbox, { config, layers, place }: LoadedConfig): void {
  if (process.platform !== 'win32' || windowsSandbox(config) !== 'unelevated') return;
  const hidesFiles = !staysWithin([READ_ALL], sandbox.files);
  const writesInPart = hasWrites(sandbox) && accessAt(sandbox.files, place.cwd) !== 'write';
  if (!hidesFiles && !writesInPart) return;
  const limit = hidesFiles ? 'hide files from an agent' : "keep an agent's writes to a part of the project";
  refuse('limit-not-held', `Codex's "unelevated" sandbox cannot ${limit}, so nothing ran.`, {
    ...locationOfSetting(layers, 'windows', 'sandbox'),
    hint: 'Let Codex set up its other sandbox, with `sandbox = "elevated"` under [windows] in config.toml.',
  });
}

export function fullAccessSandbox(loaded: LoadedConfig): Sandbox {
  const existing = ':danger-full-access';
  const sandbox = { files: [{ path: ':root', access: 'write' } as const], network: { enabled: true }, existing };
  requireAllowedMode('danger-full-access', loaded);
  const chosen = configuredProfile(loaded);
  if (chosen?.owner === 'administrator' && chosen.name !== existing) {
    refuse(
      'sandbox-not-granted',
      `Your administrator's \`default_permissions\` holds agents to ${chosen.name}, so nothing ran.`,
      {
        ...chosen.location,
        hint: 'Choose a narrower --sandbox-mode.',
      },
    );
  }
  return sandbox;
}

export function chooseSandbox(role: RunnableRole, access: Access, loaded: LoadedConfig): Sandbox {
  const { config, place, layers, requirements } = loaded;
  const [problem] = windowsSandboxFindings(loaded);
  if (problem) throw new Refusal([problem]);
  const limits = profileLimits(role, loaded);
  const settings = [config, role.settings, managedSettings(layers)].reduce(mergeTables);
  const domainRules = limits.find(({ network }) => Object.keys(network).length > 1)?.network;
  const wanted: Sandbox = {
    files: wantedFiles(access, settings, place.cwd),
    network: access.network ? { ...domainRules, enabled: true } : { enabled: false },
    globScanDepth: globScanDepth(access, limits),
  };
  requireAllowedMode(hasWrites(wanted) ? 'workspace-write' : 'read-only', loaded);
  // An agent that could read the crew's token could ask its API for more. Windows can hide files only when elevated.
  const canHide = process.platform !== 'win32' || windowsSandbox(config) === 'elevated';
  const hidden: FileRule[] = [
    { path: ':root', access: 'write' },
    { path: crewFolder(place.codexHome), access: 'deny' },
  ];
  const names = allowedProfiles(requirements);
  const sandbox = names
    ? listedProfile(names, wanted, loaded)
    : { ...wanted, files: canHide ? intersectRules(wanted.files, hidden) : wanted.files };
  requireHeldOnWindows(sandbox, loaded);
  requireCommandsConfined(sandbox, loaded);
  return sandbox;
}
