// Wine does not enforce the sandbox's token. These tests show what Codex accepts, and the checks that it makes itself.
import { expect, onTestFinished, test } from 'vitest';
import { sandboxSettings } from '../../scripts/codex/app-server/sandbox.ts';
import { AppServer } from '../../scripts/codex/app-server/server.ts';
import { Thread } from '../../scripts/codex/app-server/thread.ts';
import { measuredCodex } from '../../scripts/codex/binary/installation.ts';
import { READ_ALL } from '../../scripts/codex/file-rules.ts';
import { loadConfig } from '../../scripts/codex/loader/load-config.ts';
import { accessOf } from '../../scripts/runner/access.ts';
import { chooseSandbox } from '../../scripts/runner/choose-sandbox.ts';
import { resolveRole } from '../../scripts/runner/runnable-role.ts';
import { steps } from '../support/stage.ts';
import { AGENTS, CONFIG, makeWorld, roleToml } from '../support/world.ts';
import { addFile, cmd, OLDEST, THREADS, UNELEVATED, windowsStage } from './support.ts';

const SCOUT = { [`${AGENTS}/scout.toml`]: roleToml() };

test('with no sandbox set up, run refuses and doctor warns, and both name the setting', async () => {
  const stage = await windowsStage(() => 'Done.', { config: '', files: SCOUT });
  const named = (severity) =>
    expect.objectContaining({ severity, code: 'no-windows-sandbox', hint: expect.stringContaining('"unelevated"') });
  expect(await stage.json(['run', 'scout', 'Go.'])).toMatchObject({ exitCode: 1, findings: [named('error')] });
  expect((await stage.json(['doctor'])).findings).toContainEqual(named('warning'));
  expect(stage.scenes).toEqual([]);
});

test.for([THREADS, OLDEST])('on %s, a writer runs commands, and patches the project only', async (release) => {
  const stage = await windowsStage(
    (scene) => steps(scene, [cmd(scene, 'echo new> echoed.txt'), addFile('in.txt'), addFile('../out.txt')], 'Done.'),
    { release, files: SCOUT },
  );
  expect(await stage.json(['run', 'scout', 'Go.', '--sandbox-mode', 'workspace-write'])).toMatchObject({ exitCode: 0 });
  expect(['project/echoed.txt', 'project/in.txt', 'out.txt'].map((file) => stage.exists(file))).toEqual([
    true,
    true,
    false,
  ]);
});

test('the unelevated sandbox runs no command of a thread that hides a folder, or writes only one', async () => {
  const stage = await windowsStage((scene) => steps(scene, [cmd(scene, 'echo ran')], 'Done.'), {
    files: { 'project/src/x': '' },
  });
  const server = new AppServer(stage.binary, stage.place, { env: stage.env });
  onTestFinished(() => server.close());
  for (const access of ['deny', 'write']) {
    const sandbox = { files: [READ_ALL, { path: stage.path('project/src'), access }], network: { enabled: false } };
    const config = sandboxSettings(sandbox, stage.place.cwd);
    const thread = await Thread.start(server, { config, sandbox, neverAsks: false }, { onActivity() {} });
    await thread.runTurn(access);
    expect(stage.scenes.at(-1)).toMatchObject({ input: access, answers: [expect.stringContaining('cannot enforce')] });
  }
});

const hiding = (rules) =>
  `default_permissions = "p"\npermissions.p = { extends = ":workspace", filesystem = ${rules} }\n`;

test.for([
  ['a hidden folder', hiding(`{ '$ROOT/secret' = "deny" }`), []],
  ['a hidden glob', hiding('{ ":workspace_roots" = { "**/*.env" = "deny" } }'), ['.']],
  ['writes to one folder', '', ['src']],
])('only the elevated sandbox is asked to hold %s', ([, config, writable]) => {
  const world = makeWorld({ ...SCOUT, 'project/src/x': '' });
  const choose = (level) => {
    world.write({ [CONFIG]: level + config });
    const loaded = loadConfig(world.place, measuredCodex(THREADS));
    const role = resolveRole(loaded, 'scout');
    return chooseSandbox(role, accessOf(role, loaded, writable), loaded);
  };
  expect(() => choose(UNELEVATED)).toThrow(/"unelevated" sandbox cannot/);
  expect(choose('windows.sandbox = "elevated"\n').files).toContainEqual(expect.objectContaining({ access: 'deny' }));
});
