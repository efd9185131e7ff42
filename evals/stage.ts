// What the model under test is given: the gate, the roles, the skill's Markdown and the conversation.
import { hash } from 'node:crypto';
import { join } from 'node:path';
import { copySync } from 'fs-extra/esm';
import { packagePath } from '../scripts/files/package-path.ts';
import { portableRelative } from '../scripts/files/paths.ts';
import { readText } from '../scripts/files/text.ts';
import { walkFiles } from '../scripts/files/walk.ts';
import { bundledRoles, type BundledRole } from '../scripts/roles/edit/bundled.ts';
import type { Situation } from './cases.ts';

export const SKILL = 'cast-subagents';
export const SUBAGENT_CONTEXT =
  'You are the agent /root/task_2. The messages below come from /root, which spawned you.';

export function installedRoles({ without = [] }: Pick<Situation, 'without'> = {}): BundledRole[] {
  return bundledRoles().filter(({ name }) => !without.includes(name));
}

export function gateText(): string {
  return readText(packagePath('templates', 'gate.md'));
}

/** No scripts, since the skill must work without them, and nothing of the evals. */
export function skillFiles(): string[] {
  const references = walkFiles(packagePath('references')).map((file) => portableRelative(packagePath(), file));
  return ['SKILL.md', ...references.filter((file) => file !== 'references/role-config-reference.md')];
}

export function skillFolder(home: string): string {
  return join(home, '.agents', 'skills', SKILL);
}

export function copySkill(home: string): void {
  for (const file of skillFiles()) copySync(packagePath(file), join(skillFolder(home), file));
}

/** Changes with any text that the model is given, so that figures for an older text can be told. */
export function fingerprint(): string {
  const roles = installedRoles().map(({ name, description }) => name + description);
  const texts = [gateText(), ...roles, ...skillFiles().map((file) => readText(packagePath(file)))];
  return hash('sha256', texts.join('\0')).slice(0, 12);
}

export function transcript({ history = [], prompt }: Situation): string {
  const turn = (speaker: string, text: string): string => `<${speaker}>\n${text}\n</${speaker}>`;
  const earlier = history.flatMap(({ user, assistant }) => [turn('user', user), turn('assistant', assistant)]);
  return [...earlier, turn('user', prompt)].join('\n');
}
