import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { locateBinary } from '../../scripts/codex/binary/locate.ts';
import { handoffYaml } from '../advisor/support.ts';
import { installRole } from '../support/flags.ts';
import { AGENTS, CONFIG, makeWorld, roleToml } from '../support/world.ts';
import { statuses, windowsCodex } from './support.ts';

const FILE = `${AGENTS}/scout.toml`;
const lowerDrive = (path) => path.replace('C:', 'c:');
const declared = (name, path) => `agents.${name} = { description = "Finds things", config_file = '${path}' }\n`;

test('a declared file is one file, however its drive and the home folder are spelt', async () => {
  const bare = 'developer_instructions = "Cite files."';
  const world = makeWorld(
    { [FILE]: roleToml(), [`${AGENTS}/a.toml`]: bare, [`${AGENTS}/b.toml`]: bare },
    windowsCodex(),
  );
  world.write({
    [CONFIG]:
      declared('a', lowerDrive(world.path(`${AGENTS}/a.toml`))) +
      declared('b', `\\\\?\\${world.path(`${AGENTS}/b.toml`)}`) +
      declared('scout', world.path(FILE).replaceAll('\\', '/')),
  });
  const inOtherCase = { CODEX_HOME: lowerDrive(world.place.codexHome.toUpperCase()) };
  const fromProfile = { CODEX_HOME: '', USERPROFILE: lowerDrive(world.path('home')) };
  for (const [command, variables] of [
    ['doctor', {}],
    ['list', inOtherCase],
    ['list', fromProfile],
  ]) {
    const result = await world.json([command], { env: { ...world.env, ...variables } });
    expect([result.exitCode, statuses(result)]).toEqual([0, ['a ok', 'b ok', 'scout ok']]);
  }
});

test('an absolute config_file has forward slashes, and the same file in another case changes nothing', async () => {
  const world = makeWorld({ 'Roles/scout.toml': roleToml() });
  const file = world.path('Roles/scout.toml');
  expect(await world.json(installRole({ 'role-config-file': file }))).toMatchObject({ exitCode: 0 });
  expect(world.read(CONFIG)).toContain(`config_file = "${file.replaceAll('\\', '/')}"`);
  expect(await world.json(installRole({ 'role-config-file': file.toLowerCase() }))).toMatchObject({
    exitCode: 0,
    changes: [],
  });
});

test('Codex is found on a PATH entry in quotes, and by a path without .exe', async () => {
  const world = makeWorld();
  const { program } = world.binary;
  const searchPath = `C:\\nowhere;"${dirname(program)}"`;
  expect(locateBinary('codex', { platform: 'win32', arch: 'x64', searchPath }).program).toBe(program);
  const named = await world.json(['list', '--codex', program.replace(/\.exe$/, '')]);
  expect(named).toMatchObject({ exitCode: 0, starts: true });
});

test('handoff expands *.yaml, and reads a file once', async () => {
  const world = makeWorld({ 'project/a.yaml': handoffYaml(), 'project/b.yaml': handoffYaml({ goal: 'Another.' }) });
  expect((await world.json(['handoff', '*.yaml', 'A.YAML'])).calls).toHaveLength(2);
  expect(await world.json(['handoff', '*.yml'])).toMatchObject({ exitCode: 1, codes: ['missing-file'] });
});
