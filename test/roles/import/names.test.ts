import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { AGENTS, makeWorld } from '../../support/world.ts';
import { agent, named, plan } from './support.ts';

const NAMES = [
  'C# Helper',
  'C++ Helper',
  'Data & Privacy Lead',
  'CI/CD: Gates, Checks',
  '../../up',
  '.NET (Upgrade)',
  '~home',
  'say "hi" \\ $(bye)',
  '--flag',
  'nul',
  'config',
  'enabled',
  '__proto__',
  '🚀',
  '审查员',
  '𠀀'.repeat(64),
  'x'.repeat(300),
];
const files = (names) =>
  Object.fromEntries(
    names.map((name, index) => [
      `project/agents/${index}.md`,
      agent(`name: ${JSON.stringify(name)}\ndescription: x`, `Prompt ${index}.`),
    ]),
  );

async function expectSpawned(world, names) {
  const { listed, spawns, warnings } = await world.spawn(names, { settings: ['agents.max_threads=40'] });
  expect([listed, warnings]).toEqual([expect.arrayContaining(names), []]);
  expect(spawns.map(({ child }) => /Prompt (\d+)\./.exec(child.text)[1])).toEqual(Object.keys(names));
}

test('odd names are kept in safe files, Codex spawns them, and the other commands take them', async () => {
  const world = makeWorld(files(NAMES));
  expect((await world.json(['import', 'agents'])).imported.toSorted()).toEqual(NAMES.toSorted());
  const written = readdirSync(world.path(AGENTS));
  expect(
    written.filter((file) => /^[\p{L}\w][\p{L}\w-]*\.toml$/u.test(file) && !/^(nul|config)\./.test(file)),
  ).toHaveLength(NAMES.length);
  await expectSpawned(world, NAMES);

  expect((await world.json(['import', 'agents'])).changes).toEqual([]);
  expect((await world.json(['import', 'agents', '--role', NAMES[3], '--role', 'nul,config'])).imported).toHaveLength(3);
  const { roles } = await world.json(['list']);
  expect(roles.filter(({ name, status }) => NAMES.includes(name) && status === 'ok')).toHaveLength(NAMES.length);
  for (const name of NAMES) {
    expect(await world.json(['validate-role', `--role-name=${name}`]), name).toMatchObject({ ok: true, codes: [] });
    expect((await world.run(['remove', '--', name])).exitCode, name).toBe(0);
  }
  expect(readdirSync(world.path(AGENTS))).toEqual([]);
});

test('where roles must be declared, a setting of [agents] is no name', async () => {
  const { imported, skipped } = await plan(
    { 'a.md': named('max_threads'), 'b.md': named('C# Helper') },
    { version: '0.104.0', skipInvalid: true },
  );
  expect([imported, skipped]).toEqual([['C# Helper'], { 'a.md': expect.stringContaining('setting of [agents]') }]);
});
