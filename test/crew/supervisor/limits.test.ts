import { expect, test } from 'vitest';
import { DONE, gate, makeStage, steps, TOKENS_PER_REPLY, until } from '../../support/stage.ts';

const spawn = (scene, name) => scene.call('crew_spawn', { name, task: 'Go' });

test('no more agents run at once than the limit, and the rest queue', async () => {
  const held = gate();
  let [now, most] = [0, 0];
  const stage = await makeStage(async ({ name }) => {
    if (name === 'dispatcher') return 'Noted.';
    most = Math.max(most, ++now);
    await held;
    now -= 1;
    return `${DONE}ok`;
  });
  await stage.start('--max-active', '2');
  for (const name of 'abcde') await stage.add(name);
  await until(() => now === 2);
  expect(await stage.statuses()).toMatchObject({ a: 'running', b: 'running', c: 'queued', d: 'queued', e: 'queued' });
  held.open();
  await stage.reach({ a: 'done', b: 'done', c: 'done', d: 'done', e: 'done' });
  expect(most).toBe(2);
});

test('with one slot, a chain of waiting parents ends at the depth limit, and the count of agents holds', async () => {
  const stage = await makeStage((scene) => {
    if (!scene.input.includes('Begin')) return `${DONE}ok`;
    return steps(
      scene,
      [spawn(scene, `${scene.name}x`)],
      scene.answers[0]?.includes('Refused') ? `${DONE}leaf` : 'Waiting.',
    );
  });
  await stage.start('--max-active', '1', '--max-depth', '3', '--max-agents', '4');
  await stage.add('a');
  await stage.reach({ a: 'done', ax: 'done', axx: 'done' });
  expect(stage.answersTo('axx')[0]).toContain('depth limit of 3');
  await stage.add('b');
  await stage.reach({ b: 'done' });
  expect(stage.answersTo('b')[0]).toContain('limit is 4 agents in all');
  expect(await stage.add('c')).toMatchObject({ status: 409, code: 'crew-limit' });
  expect(Object.keys(await stage.statuses())).toEqual(['dispatcher', 'a', 'ax', 'axx', 'b']);
});

test('a parent that polls loses its slot to its child', async () => {
  const stage = await makeStage((scene) =>
    scene.name === 'parent' && scene.input.includes('Begin')
      ? steps(scene, [spawn(scene, 'child')], scene.call('crew_look', {}))
      : `${DONE}ok`,
  );
  await stage.start('--max-active', '1');
  await stage.add('parent');
  await stage.reach({ parent: 'done', child: 'done' });
  expect(stage.turnsOf('parent').at(-1).input).toContain('child completed its task');
});

test('at the token limit the crew pauses in mid-turn, and goes on when the limit is raised', async () => {
  const stage = await makeStage((scene) =>
    scene.name === 'spender' && !scene.input.includes('cut off') ? scene.shell('sleep 0.2') : `${DONE}ok`,
  );
  await stage.start('--max-tokens', String(3 * TOKENS_PER_REPLY));
  await stage.add('spender');
  await stage.reach({ spender: 'queued' });
  await stage.add('late');
  const paused = await stage.json(['crew', 'status']);
  expect(paused).toMatchObject({
    paused: true,
    codes: ['crew-limit'],
    agents: [{}, { status: 'queued' }, { status: 'queued', tokens: 0 }],
  });
  expect(stage.scenes.length).toBeLessThanOrEqual(5);
  await stage.run(['crew', 'limits', '--max-tokens', '1M']);
  await stage.reach({ spender: 'done', late: 'done' });
});
