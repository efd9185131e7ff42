// What a user does, from `setup` to `undo`, in one home folder.
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { isRole, resultIn, runRoleCall } from '../mcp/support.ts';
import { create } from '../support/flags.ts';
import { steps, TOKENS_PER_REPLY } from '../support/stage.ts';
import { AGENTS, CONFIG } from '../support/world.ts';
import { addFile, cmd, statuses, windowsStage } from './support.ts';

function script(scene) {
  if (scene.input === 'Delegate.') return steps(scene, [runRoleCall(scene, { role: 'scout', task: 'Look.' })], 'Done.');
  const calls = [cmd(scene, 'type notes.txt'), cmd(scene, 'set'), addFile('by-scout.txt')];
  return steps(scene, calls, 'Found.');
}

test('setup, create, doctor, prove, run, run_role, import, usage and undo', async () => {
  const stage = await windowsStage(script, {
    files: {
      'project/notes.txt': 'IN-NOTES',
      'project/agents/critic.md': '---\r\nname: critic\r\ndescription: Finds faults\r\n---\r\nBe blunt.\r\n',
      'project/agents/planner.md': '---\nname: planner\ndescription: Plans\n---\nPlan.\n',
    },
  });
  const succeed = async (args) => {
    const result = await stage.json(args);
    expect(result.exitCode, JSON.stringify(result.findings)).toBe(0);
    return result;
  };
  const configBefore = stage.read(CONFIG);

  await succeed(['setup', '--enforce']);
  expect(stage.read('home/.codex/AGENTS.md')).toContain('<!-- cast-subagents:start -->');
  expect(stage.read(CONFIG)).toContain('[mcp_servers.rolecast]');

  await succeed(create({ reasoning: 'high', 'sandbox-mode': 'read-only', 'developer-instructions': 'Cite "é" & 文.' }));

  const doctor = await succeed(['doctor']);
  expect(statuses(doctor).filter((each) => each.endsWith(' ok'))).toHaveLength(8);
  expect(doctor.codes.filter((code) => /^(server-|codex-|no-windows)/.test(code))).toEqual([]);

  expect((await succeed(['prove', 'scout'])).roles).toMatchObject([
    { spawned: true, effort: 'high', ignored: ['sandbox_mode'], runRole: { ran: true, sandbox: 'read-only' } },
  ]);

  const run = await succeed(['run', 'scout', 'Look.']);
  expect(run).toMatchObject({ status: 'completed', message: 'Found.', tokens: { total: 4 * TOKENS_PER_REPLY } });
  expect(stage.scenes.at(-1).request.text).toContain('Cite "é" & 文.');
  expect(stage.scenes.at(-1).answers).toEqual([
    expect.stringContaining('IN-NOTES'),
    expect.any(String),
    expect.stringContaining('rejected'),
  ]);

  // `required` makes Codex wait for the server, however busy the machine is.
  const registered = stage.read(CONFIG);
  stage.write({ [CONFIG]: registered.replace('[mcp_servers.rolecast]', '$&\nrequired = true') });
  const env = {
    ...stage.env,
    ROLECAST_CODEX: '',
    PATH: `${dirname(stage.binary.program)};${process.env.PATH}`,
    APPDATA: stage.path('home/Roaming'),
    LOCALAPPDATA: stage.path('home/Local'),
    UNNAMED: '1',
  };
  const conversation = await stage.codex(['exec', '--sandbox', 'workspace-write', 'Delegate.'], { env });
  stage.write({ [CONFIG]: registered });
  expect(conversation.exitCode, conversation.stderr).toBe(0);
  const called = resultIn(stage.scenes.at(-1).answers[0]);
  expect(called).toMatchObject({ status: 'completed', message: 'Found.' });
  const [notes, variables, patch] = stage.scenes.findLast(isRole).answers;
  expect([notes, patch]).toEqual([expect.stringContaining('IN-NOTES'), expect.stringContaining('rejected')]);
  expect(stage.exists('project/by-scout.txt')).toBe(false);
  // Codex itself hands these to a server, so our entry need not name them.
  for (const name of ['APPDATA', 'LOCALAPPDATA', 'USERPROFILE', 'TEMP'])
    expect(variables).toContain(`\n${name}=${env[name]}\r`);
  for (const name of ['SystemRoot', 'ComSpec', 'PATHEXT', 'ProgramData'])
    expect(variables).toMatch(new RegExp(`^${name}=.`, 'im'));
  expect(variables).not.toContain('UNNAMED=');

  expect((await succeed(['import', 'agents\\*.md'])).imported).toHaveLength(2);
  expect(stage.read(`${AGENTS}/critic.toml`)).toContain('Be blunt.');

  expect((await succeed(['usage'])).agents).toMatchObject([
    { parent: null, tokens: { total: 2 * TOKENS_PER_REPLY } },
    { id: called.threadId, role: 'scout', effort: 'high', tokens: { total: 4 * TOKENS_PER_REPLY } },
  ]);

  for (const file of [`${AGENTS}/critic.toml`, `${AGENTS}/scout.toml`, 'home/.codex/AGENTS.md']) {
    expect(stage.exists(file)).toBe(true);
    await succeed(['undo']);
    expect(stage.exists(file)).toBe(false);
  }
  expect(stage.read(CONFIG)).toBe(configBefore);
});
