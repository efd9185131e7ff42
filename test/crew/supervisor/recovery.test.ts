import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { DONE, makeStage, never, steps, until } from '../../support/stage.ts';
import { slowTierOnly } from '../../support/tier.ts';

const CREW = 'home/.codex/rolecast/crew';
const STATE = `${CREW}/state.json`;

test.each([
  ['the supervisor', ['pid']],
  ['Codex', ['codex_pid']],
  ['both', ['pid', 'codex_pid']],
])('after kill -9 of %s in mid-run, the crew finishes and loses no message', async (_, victims) => {
  let killed = false;
  const stage = await makeStage((scene) => {
    const { name, input, request, call } = scene;
    if (input.includes('A new goal'))
      return steps(scene, [call('crew_propose', { agents: [{ name: 'lead', task: 'Lead' }] })], 'Proposed.');
    if (name === 'dispatcher') return `Result: ${/lead completed its task\.\n(.*)/.exec(input)?.[1]}`;
    if (name === 'lead' && input.includes('Begin')) {
      return steps(scene, [call('crew_spawn', { name: 'helper', task: 'Help' })], killed ? 'Waiting.' : never());
    }
    if (name === 'lead') return `${DONE}${/helper completed its task\.\n(.*)/.exec(request.text)?.[1]}`;
    return killed ? `${DONE}${/word-\w+/.exec(request.text)}` : scene.shell('sleep 613');
  });
  const crew = await stage.start();
  await stage.run(['crew', 'ask', 'Go far', '--yes', '--no-wait']);
  await until(() => stage.turnsOf('helper').length > 0 && stage.answersTo('lead').length > 0);
  if (process.platform === 'linux') await until(() => stage.processes().some((line) => line.startsWith('sleep 613')));
  await stage.reach({ dispatcher: 'waiting' });
  await stage.api('POST', '/agents/helper/send', { text: 'word-acknowledged' });
  for (const victim of victims) process.kill(crew[victim], 'SIGKILL');
  killed = true;
  await stage.start();
  expect(await stage.run(['crew', 'wait'])).toMatchObject({ exitCode: 0, stdout: 'Result: word-acknowledged\n' });
  expect(await stage.statuses()).toEqual({ dispatcher: 'idle', lead: 'done', helper: 'done' });
  expect(new Set(stage.scenes.map(({ request }) => request.threadId)).size).toBe(3);
  expect(stage.turnsOf('dispatcher').at(-1).input).toMatch(/# Crew memory[^]*Go far: running/);
  await stage.run(['crew', 'stop']);
  expect(stage.processes()).toEqual([]);
});

test.skipIf(process.platform !== 'linux')(
  'a stop ends running commands, and events missed meanwhile fire once',
  async () => {
    const stage = await makeStage((scene) =>
      scene.name === 'busy' && !scene.input.includes('cut off') ? scene.shell('sleep 612') : `${DONE}ok`,
    );
    await stage.start('--max-depth', '7');
    await stage.add('busy');
    await until(() => stage.processes().some((line) => line.startsWith('sleep 612')));
    for (const [payload, recurring] of [
      ['Once', 0],
      ['Hourly', 3600e9],
    ]) {
      await stage.api('POST', '/events', {
        sender: 'ci',
        receiver: 'dispatcher',
        payload,
        timestamp: '4102444800000000007',
        recurring_ns: recurring,
      });
    }
    await stage.run(['crew', 'stop']);
    expect(stage.processes()).toEqual([]);
    expect(await stage.json(['crew', 'status'])).toMatchObject({
      exitCode: 0,
      running: false,
      agents: [{}, { status: 'queued' }],
    });
    // As if the crew had stood still for ten hours and a half.
    const missed = BigInt(Date.now() - 10.5 * 3600e3) * 1_000_000n + 7n;
    stage.write({ [STATE]: stage.read(STATE).replaceAll('4102444800000000007', String(missed)) });
    expect((await stage.start()).limits.depth).toBe(7);
    await stage.reach({ busy: 'done', dispatcher: 'waiting' });
    const heard = stage.turnsOf('dispatcher').flatMap(({ input }) => input.match(/(?<=\[From ci\]\n)\w+/g) ?? []);
    expect(heard).toEqual(['Once', 'Hourly']);
    expect((await stage.json(['crew', 'events'])).events).toMatchObject([
      { timestamp: String(missed + 11n * 3600_000_000_000n) },
    ]);
  },
);

test('an agent whose thread Codex has lost starts another, and is told how the crew stands', async () => {
  const stage = await makeStage(() => `${DONE}first answer`);
  await stage.start();
  await stage.add('a');
  await stage.reach({ a: 'done', dispatcher: 'idle' });
  await stage.run(['crew', 'stop']);
  rmSync(stage.path('home/.codex/sessions'), { recursive: true });
  await stage.start();
  await stage.run(['crew', 'send', 'a', 'More']);
  await stage.reach({ a: 'done' });
  expect(stage.turnsOf('a')[1].input).toMatch(/Summary: first answer[^]*More/);
});

test('a change that cannot be saved is refused, and all before it is kept', async () => {
  const stage = await makeStage(never);
  await stage.start();
  await stage.api('POST', '/projects', { name: 'Kept' });
  await until(() => stage.exists(`${CREW}/memory.md`) && stage.read(`${CREW}/memory.md`).includes('Kept'));
  // A folder in the staged file's place denies the write, even to root.
  mkdirSync(stage.path(`${STATE}.new`));
  expect(await stage.api('POST', '/projects', { name: 'Refused' })).toMatchObject({
    status: 507,
    code: 'state-not-saved',
  });
  await until(() => stage.read(`${CREW}/supervisor.log`).includes('state-not-saved'));
  expect((await stage.json(['crew', 'start', '--port', '0'])).codes).toEqual(['state-not-saved']);
  rmSync(stage.path(`${STATE}.new`), { recursive: true });
  expect((await stage.start()).projects).toMatchObject([{ name: 'Kept' }]);
});

test('a state that is newer, damaged or of another project is refused and left alone, until --fresh archives it', async () => {
  slowTierOnly();
  const stage = await makeStage(never, { files: { 'other/keep': '' } });
  await stage.start();
  await stage.api('POST', '/projects', { name: 'Old' });
  await stage.run(['crew', 'stop']);
  const good = stage.read(STATE);
  const cases = [
    [good, 'other-project', '--path', '../other'],
    [good.replace('"format":2', '"format":3'), 'newer-format'],
    [good.replace('"inbox":[]', '"inbox":3'), 'damaged-state'],
    [good.slice(0, 50), 'damaged-state'],
  ];
  for (const [text, code, ...flags] of cases) {
    stage.write({ [STATE]: text });
    expect(await stage.json(['crew', 'start', '--port', '0', ...flags])).toMatchObject({ exitCode: 1, codes: [code] });
    expect(stage.read(STATE)).toBe(text);
  }
  expect((await stage.start('--fresh')).projects).toEqual([]);
  const [folder] = readdirSync(stage.path(`${CREW}/archive`));
  expect(stage.read(`${CREW}/archive/${folder}/state.json`)).toBe(good.slice(0, 50));
});

test('starts at the same time make one supervisor', async () => {
  const stage = await makeStage(never);
  const started = await Promise.all([1, 2, 3].map(() => stage.start()));
  expect(new Set(started.map(({ pid }) => pid)).size).toBe(1);
  expect((await stage.json(['crew', 'start', '--no-auth'])).codes).toContain('crew-running');
  await stage.run(['crew', 'stop']);
  await until(() => stage.processes().length === 0);
});

test('a program on the port is neither taken for the crew nor given the token', async () => {
  const seen = [];
  const other = createServer(({ headers }, response) => response.end(String(seen.push(headers.authorization))));
  await new Promise((listening) => other.listen(0, '127.0.0.1', listening));
  onTestFinished(() => void other.close());
  const { port } = other.address();
  const stale = JSON.stringify({ format: 1, id: 'stale', pid: process.pid, port, auth: true });
  const stage = await makeStage(never, { files: { [`${CREW}/supervisor.json`]: stale, [`${CREW}/token`]: 'secret' } });
  expect((await stage.json(['crew', 'kill', 'a'])).codes).toEqual(['crew-not-running']);
  expect((await stage.json(['crew', 'start', '--port', String(port)])).codes).toEqual(['port-unavailable']);
  expect(new Set(seen)).toEqual(new Set([undefined]));
});
