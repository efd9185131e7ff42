// Real shells, for what is pasted or typed into one.
import { cpSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { packagePath } from '../../scripts/files/package-path.ts';
import { findOnPath } from '../../scripts/shell/program.ts';
import { runProgram, WINDOWS } from './world.ts';

export const SHELLS = ['sh', 'bash', 'zsh', 'fish'];

/** Names that Codex spawns, and that some shell would misread. */
export const ODD_NAMES = ['Plan Critic', 'C# Helper', "Bob's $HOME & `id`", 'a:b=c', 'say "hi"!', 'x\\y*', '审查 员'];

/** The program's path. The test is skipped where there is none. */
export function needProgram(name, skip) {
  const found = WINDOWS ? undefined : findOnPath(name);
  skip(!found, `${name} is not installed`);
  return found;
}

export function oddRole(name, extra = '') {
  return `name = ${JSON.stringify(name)}\ndescription = "Helps: a lot"\ndeveloper_instructions = "Help."\n${extra}`;
}

/** A built copy of the package in the world. Gives its launcher. */
export function installCopy(world, folder) {
  const parts = ['package.json', 'SKILL.md', 'scripts', 'agents', 'templates', 'references', 'dist/commands'];
  for (const part of parts)
    cpSync(packagePath(part), join(world.path(folder), part), { recursive: true, preserveTimestamps: true });
  return join(world.path(folder), 'scripts/rolecast.mjs');
}

/** The world's variables, with a PATH of these folders, Node's and the system's. */
export function userEnv(world, ...folders) {
  const PATH = [...folders.map((each) => world.path(each)), dirname(process.execPath), '/usr/bin', '/bin'].join(
    delimiter,
  );
  const { HOME, CODEX_HOME, ROLECAST_CODEX } = world.env;
  return { HOME, CODEX_HOME, ROLECAST_CODEX, PATH, LANG: 'C.UTF-8' };
}

export function paste(shell, line, world, { env = userEnv(world), cwd = world.place.cwd } = {}) {
  // Left to itself, bash takes a socket on its input for a remote login and reads the profile.
  return runProgram(shell, [...(shell.endsWith('bash') ? ['--norc'] : []), '-c', line], { cwd, env });
}
