import { expect, test } from 'vitest';
import { assistantMessage } from '../../../scripts/codex/probe/scripted-model.ts';
import {
  DONE,
  makeStage,
  OVERFLOW,
  OVERLOADED,
  RATE_LIMITED,
  steps,
  TOKENS_PER_REPLY,
  until,
  usageLimit,
} from '../../support/stage.ts';
import { slowTierOnly } from '../../support/tier.ts';
import { AGENTS, roleToml, WINDOWS } from '../../support/world.ts';

const STATE = 'home/.codex/rolecast/crew/state.json';
/** It has neither the phase `partial_answer` nor asynchronous questions. */
const OLDEST = process.env.ROLECAST_CREW_CODEX === '0.148.0';

function dispatch(scene, names) {
  if (!scene.input.includes('A new goal')) return 'All well.';
  const agents = names.map((name) => ({ name, task: 'Go' }));
  return steps(scene, [scene.call('crew_propose', { agents })], 'Proposed.');
}

/** Once every turn that was under way has ended. */
function pausedView(stage) {
  return until(async () => {
    const { body } = await stage.api('GET', '/status');
    return body.paused && body.agents.every(({ status }) => status !== 'running') && body;
  });
}

// Codex reads no TZ on Windows.
test.skipIf(WINDOWS)('a usage limit pauses the crew, says until when, and ends by itself after a restart', async () => {
  slowTierOnly();
  const names = [...'abcdefg'];
  let limit = usageLimit(Date.parse('2099-03-02T20:15:30Z'));
  const stage = await makeStage((scene) =>
    scene.name === 'dispatcher' ? dispatch(scene, names) : (limit ?? `${DONE}ok`),
  );
  stage.env.TZ = 'Asia/Kolkata';
  await stage.start('--max-active', '2');
  await stage.run(['crew', 'ask', 'Go far', '--yes', '--no-wait']);
  const view = await pausedView(stage);
  expect(view.usage_limit).toEqual({
    until: '2099-03-02T20:16:00.000Z',
    cause: expect.stringContaining('usage limit'),
  });
  expect(view.agents.slice(1).map(({ status }) => status)).toEqual(Array(7).fill('queued'));
  await stage.api('POST', '/agents/a/send', { text: 'Sent in the pause' });
  const shown = async (action) => {
    const { stdout, stderr } = await stage.run(['crew', action]);
    expect(stdout + stderr).toContain('Paused until 2099-03-03 01:46:00 GMT+5:30');
  };
  await shown('tree');
  await stage.run(['crew', 'stop']);
  await shown('status');
  expect(await stage.start()).toMatchObject({ paused: true, codes: ['usage-limit'] });
  await stage.run(['crew', 'stop']);
  expect(names.flatMap((name) => stage.turnsOf(name))).toHaveLength(2);

  // As if the reset were about to come.
  limit = undefined;
  const soon = Date.now() + 2000;
  stage.write({ [STATE]: stage.read(STATE).replaceAll(String(Date.parse(view.usage_limit.until)), String(soon)) });
  await stage.start();
  expect(await stage.run(['crew', 'wait'])).toMatchObject({ exitCode: 0, stdout: 'All well.\n' });
  expect(Object.values(await stage.statuses())).toEqual(['idle', ...Array(7).fill('done')]);
  expect(stage.turnsOf('a')[1].input).toMatch(/Begin your task[^]*Sent in the pause/);
});

test.each([
  ['no reset time', undefined],
  ['a reset time in the past', Date.now() - 86_400e3],
])("the dispatcher's limit with %s is a short pause, which `wait` sits out and `resume` ends", async (_, resetsAt) => {
  let limit = usageLimit(resetsAt);
  const stage = await makeStage((scene) => limit ?? (scene.name === 'a' ? `${DONE}ok` : dispatch(scene, ['a'])));
  await stage.start();
  let progress = '';
  const asked = stage.run(['crew', 'ask', 'Go far', '--yes'], {
    onStart: (child) => child.stderr.on('data', (text) => (progress += text)),
  });
  await until(() => progress.includes('Paused until'));
  expect(Date.parse((await pausedView(stage)).usage_limit.until) - Date.now()).toBeLessThanOrEqual(15_000);
  limit = undefined;
  expect((await stage.json(['crew', 'resume'])).resumed).toEqual(['dispatcher']);
  expect(await asked).toMatchObject({ exitCode: 0, stdout: 'All well.\n' });
});

test('an overload and a rate limit are retried, for the dispatcher as well', async () => {
  slowTierOnly();
  const failures = { 'A new goal': RATE_LIMITED, 'Begin your task': OVERLOADED, 'a completed its task': OVERLOADED };
  const stage = await makeStage((scene) => {
    const [, failure] = Object.entries(failures).find(([words]) => scene.input.includes(words));
    if (!scene.input.includes('cut off')) return failure;
    return scene.name === 'a' ? `${DONE}ok` : dispatch(scene, ['a']);
  });
  await stage.start();
  expect(await stage.json(['crew', 'ask', 'Go far', '--yes'])).toMatchObject({
    codes: [],
    project: { status: 'done', result: 'All well.', failed_agents: [] },
  });
  expect([stage.turnsOf('a').length, stage.turnsOf('dispatcher').length]).toEqual([2, 4]);
});

test('an overflow is not charged, and a project shows the agents that are still failed', async () => {
  let reply = OVERFLOW;
  const stage = await makeStage((scene) => (scene.name === 'dispatcher' ? dispatch(scene, [...'abc']) : reply));
  await stage.start();
  await stage.run(['crew', 'ask', 'Go far', '--yes']);
  await stage.run(['crew', 'stop']);
  expect((await stage.start()).agents.slice(1)).toMatchObject(Array(3).fill({ status: 'failed', tokens: 0 }));
  reply = `${DONE}ok`;
  const before = stage.scenes.length;
  await stage.run(['crew', 'send', 'a', 'Again']);
  expect(await stage.json(['crew', 'wait'])).toMatchObject({
    codes: ['agent-failed', 'agent-failed'],
    project: { status: 'done', failed_agents: ['b', 'c'], result: 'All well.\n\nFailed agents: b, c.' },
  });
  expect((await stage.run(['crew', 'status'])).stdout).toContain('Project 1 is done, 2 agents failed: b, c');
  expect((await stage.run(['crew', 'projects'])).stdout).toContain('done, 2 agents failed');
  const responses = stage.scenes.slice(before).filter(({ name }) => name !== 'dispatcher').length;
  expect((await stage.api('GET', '/agents/a')).body.tokens).toBe(responses * TOKENS_PER_REPLY);
});

test.skipIf(OLDEST)(
  'a report before the marker is kept, in the crew and in `run`, and no question tool is offered',
  async () => {
    const stage = await makeStage(
      ({ name }) => [
        assistantMessage('The report', name === 'chatty' ? 'commentary' : 'partial_answer'),
        assistantMessage('[TASK COMPLETE]', 'final_answer'),
      ],
      { files: { [`${AGENTS}/scout.toml`]: roleToml() } },
    );
    expect((await stage.json(['run', 'scout', 'Go'])).message).toBe('The report\n\n[TASK COMPLETE]');
    await stage.start();
    for (const name of ['partial', 'chatty']) await stage.add(name);
    await stage.reach({ partial: 'done', chatty: 'done', dispatcher: 'idle' });
    const { agents } = (await stage.api('GET', '/agents')).body;
    expect(agents.slice(1).map(({ summary }) => summary)).toEqual(['The report', 'The report']);
    expect(stage.scenes.flatMap(({ tools }) => tools).join()).not.toContain('request_user_input');
  },
);
