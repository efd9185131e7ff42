import { expect, test } from 'vitest';
import { DONE, steps, until } from '../support/stage.ts';
import { AGENTS, roleToml } from '../support/world.ts';
import { cmd, windowsStage } from './support.ts';

test('a crew runs a reader, fails a writer of one folder with the cause, and stops', async () => {
  const stage = await windowsStage(
    (scene) => (scene.name === 'reader' ? steps(scene, [cmd(scene, 'type src\\notes.txt')], `${DONE}Read.`) : 'Noted.'),
    {
      files: {
        'project/src/notes.txt': 'IN-NOTES',
        [`${AGENTS}/builder.toml`]: roleToml('builder', 'sandbox_mode = "workspace-write"'),
      },
    },
  );
  const spawnToEnd = async (name, ...flags) => {
    expect(await stage.json(['crew', 'spawn', name, 'Go.', ...flags])).toMatchObject({ exitCode: 0 });
    return until(async () => {
      const { agent } = await stage.json(['crew', 'show', name]);
      return ['done', 'failed'].includes(agent.status) && agent;
    });
  };
  await stage.start();
  expect(await spawnToEnd('reader')).toMatchObject({ status: 'done', summary: 'Read.' });
  expect(stage.answersTo('reader')).toEqual([expect.stringContaining('IN-NOTES')]);
  expect(await spawnToEnd('writer', '--role', 'builder', '--writes', 'src')).toMatchObject({
    status: 'failed',
    summary: expect.stringContaining('"unelevated" sandbox cannot'),
  });
  expect(await stage.json(['crew', 'stop'])).toMatchObject({ exitCode: 0 });
  expect(stage.exists('home/.codex/rolecast/crew/supervisor.json')).toBe(false);
});
