import { readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { readBytes, statOrNothing } from '../../files/read.ts';
import { attempt } from '../../findings/findings.ts';
import { projectFolders, type Place } from '../paths.ts';

/** Whether one of the folders that Codex searches for skills holds this one. */
export function isSkillInstalled({ codexHome, cwd }: Place, name: string): boolean {
  const owners = [
    codexHome,
    join(homedir(), '.agents'),
    ...projectFolders(cwd).flatMap((folder) => [join(folder, '.agents'), join(folder, '.codex')]),
  ];
  return owners
    .map((owner) => join(owner, 'skills'))
    .filter((folder) => statOrNothing(folder)?.isDirectory())
    .flatMap((folder) => readdirSync(folder).map((skill) => join(folder, skill, 'SKILL.md')))
    .some((file) => attempt([], () => readBytes(file))?.includes(`name: ${name}`));
}
