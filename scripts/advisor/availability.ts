// Which roles a parent can really spawn here, and why the others are missing.
import { existsSync, readdirSync } from 'node:fs';
import { findRole, type LoadedConfig } from '../codex/loader/load-config.ts';
import { BUILT_IN_ROLES } from '../codex/loader/subagent-tools.ts';
import { packagePath } from '../files/package-path.ts';
import { warning, type Finding } from '../findings/findings.ts';
import { didYouMean } from '../findings/near-miss.ts';
import { inlineCommand } from '../shell/command-line.ts';
import { foldWord } from './words.ts';

function canSpawn({ starts, tools }: LoadedConfig): boolean {
  return starts && !tools.switchedOffBy && tools.childSlots > 0;
}

export function slotFindings({ starts, tools }: LoadedConfig): Finding[] {
  if (!starts || tools.childSlots > 0) return [];
  const hint = 'Raise `max_concurrent_threads_per_session` in config.toml.';
  return [warning('no-slots', "Codex's limit on threads leaves no slot for a subagent.", { hint })];
}

export function spawnableRoles(loaded: LoadedConfig): string[] {
  if (!canSpawn(loaded)) return [];
  const builtIn = BUILT_IN_ROLES.filter((name) => findRole(loaded, name)?.status !== 'unspawnable');
  return [...new Set([...loaded.roles.filter(({ status }) => status === 'ok').map(({ name }) => name), ...builtIn])];
}

/** The name as Codex spells it. Case and spaces are forgiven where no role has the exact name. */
export function spawnableName(spawnable: readonly string[], name: string): string | undefined {
  return spawnable.includes(name) ? name : spawnable.find((each) => foldWord(each) === foldWord(name));
}

function isBundled(name: string): boolean {
  const folder = packagePath('agents', 'categories');
  return (
    /^[a-z-]+$/.test(name) && readdirSync(folder).some((category) => existsSync(`${folder}/${category}/${name}.toml`))
  );
}

/** `cause` goes after the role's name. */
export function whyMissing(loaded: LoadedConfig, name: string): { cause: string; hint: string } {
  const role = findRole(loaded, name);
  const hint = `${inlineCommand('doctor')} gives the cause and the fix.`;
  if (!canSpawn(loaded)) return { cause: 'cannot be spawned, nor can any other role', hint };
  if (role && !role.layer.trusted) return { cause: 'belongs to a project that Codex does not trust', hint };
  if (role)
    return { cause: `is installed, but ${role.status === 'unspawnable' ? 'fails to spawn' : 'does not load'}`, hint };
  return {
    cause: 'is not installed',
    hint: isBundled(name)
      ? `Install it with ${inlineCommand('install-agent-roles', { role: name })}.`
      : `${didYouMean(name, spawnableRoles(loaded))}The role-creator skill can make it.`,
  };
}
