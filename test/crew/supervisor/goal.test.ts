import { expect, test } from 'vitest';
import { mcpTable } from '../../support/mcp-server.ts';
import { DONE, gate, makeStage, steps, until } from '../../support/stage.ts';
import { sampleRows } from '../../support/tier.ts';
import { AGENTS, CONFIG, roleToml } from '../../support/world.ts';

const ROLES = {
  [`${AGENTS}/scout.toml`]: roleToml('scout', 'sandbox_mode = "read-only"'),
  [`${AGENTS}/builder.toml`]: roleToml('builder', 'sandbox_mode = "workspace-write"'),
};
const PLAN = [
  { name: 'survey', role: 'scout', task: 'Survey {{name}} $& it' },
  { name: 'build', role: 'builder', task: 'Build it', depends_on: ['survey'], writes: ['src'] },
  { name: 'audit', task: 'Audit it' },
];
const propose = (scene, agents) => scene.call('crew_propose', { agents });

function team(scene) {
  const { name, input, request } = scene;
  if (name === 'dispatcher' && input.includes('A new goal')) {
    return steps(
      scene,
      [scene.shell('touch by-dispatcher'), scene.call('crew_roles', {}), propose(scene, PLAN)],
      'Proposed.',
    );
  }
  if (name === 'dispatcher') return `Gathered: ${[...new Set(request.text.match(/result-of-\S+/g))].sort().join(' ')}`;
  if (name === 'build' && input.includes('Begin')) {
    const child = scene.call('crew_spawn', { name: 'part', role: 'builder', task: 'A part', writes: ['src/part'] });
    return steps(
      scene,
      [scene.shell('touch src/built outside; true'), scene.call('crew_report', { status: 'Half way' }), child],
      'Waiting.',
    );
  }
  if (name === 'build') return `${DONE}result-of-build+${/result-of-(\w+)/.exec(input)[1]}`;
  if (name === 'part') return steps(scene, [scene.shell('touch src/part/made src/beside')], `${DONE}result-of-part`);
  return `${DONE}result-of-${name}`;
}

test.each([
  ['the default model', ''],
  ['gpt-5.5', 'model = "gpt-5.5"'],
])('a goal runs from plan to result on %s', async (_, config) => {
  sampleRows(2);
  const stage = await makeStage(team, { config, files: ROLES, stock: true });
  await stage.start();
  const asked = await stage.run(['crew', 'ask', 'Make the thing']);
  expect(asked.exitCode).toBe(0);
  expect(asked.stdout).toContain('build (builder), after survey: writes src/');
  await stage.reach({ dispatcher: 'idle' });
  expect(await stage.statuses()).toEqual({ dispatcher: 'idle' });
  expect(stage.scenes.every(({ name }) => name === 'dispatcher')).toBe(true);
  expect(stage.exists('project/src')).toBe(false);

  await stage.run(['crew', 'approve']);
  const result = await stage.run(['crew', 'wait']);
  expect(result).toMatchObject({
    exitCode: 0,
    stdout: 'Gathered: result-of-audit result-of-build+part result-of-survey\n',
  });

  expect(stage.turnsOf('build')[0].input).toContain('survey completed its task.\nresult-of-survey');
  const prompt = stage.turnsOf('survey')[0].request.text;
  expect(prompt).toMatch(/You are survey, .* Your parent is dispatcher[^]*Cite files\.[^]*Survey \{\{name\}\} \$& it/);
  const files = ['src/built', 'src/part/made', 'outside', 'src/beside', 'by-dispatcher'];
  expect(files.filter((file) => stage.exists(`project/${file}`))).toEqual(['src/built', 'src/part/made']);
  expect(stage.answersTo('dispatcher')[1]).toContain('scout (read-only): Finds things');
  expect(stage.turnsOf('dispatcher')[0].tools).not.toContain('crew_spawn');
  expect(stage.scenes.flatMap(({ tools }) => tools).filter((name) => /agent|sleep/.test(name))).toEqual([]);

  expect((await stage.run(['crew', 'tree'])).stdout).toMatch(
    /├─ build +builder +done +500 .*\n│  └─ part +builder +done +200 .*\n└─ audit/,
  );
  expect((await stage.json(['crew', 'show', 'build'])).agent).toMatchObject({
    report: 'Half way',
    children: ['part'],
    output: expect.stringContaining('touch src/built'),
  });
  await stage.run(['crew', 'stop']);
  expect(stage.processes()).toEqual([]);
  expect(stage.read('home/.codex/rolecast/crew/memory.md')).toMatch(
    /Make the thing: done[^]* {4}- part \(builder\): done/,
  );
});

test('a faulty plan goes back to the dispatcher, feedback brings another, and --yes needs no approval', async () => {
  const stage = await makeStage((scene) => {
    if (scene.name !== 'dispatcher') return `${DONE}ok`;
    const one = (name) => propose(scene, [{ name, task: 'Do it' }]);
    if (scene.input.includes('\nFirst'))
      return steps(scene, [propose(scene, [{ name: 'a b' }]), one('first'), one('swapped')], 'Proposed.');
    if (scene.input.includes('Not so')) return steps(scene, [one('second')], 'Proposed.');
    if (scene.input.includes('\nThird')) return steps(scene, [one('third')], 'Proposed.');
    return scene.input.includes('Vague') ? 'What do you mean?' : 'All done.';
  });
  await stage.start();
  expect((await stage.json(['crew', 'ask', 'First'])).project).toMatchObject({
    status: 'proposed',
    plan: [{ name: 'first' }],
  });
  await stage.reach({ dispatcher: 'idle' });
  expect(stage.answersTo('dispatcher')).toMatchObject(
    [/agents.0.name` must[^]*agents.0.task` is missing/, /waits for the user: first/, /Refused/].map((text) =>
      expect.stringMatching(text),
    ),
  );
  await stage.run(['crew', 'reject', '1', 'Not so']);
  expect((await stage.json(['crew', 'wait'])).project.plan).toMatchObject([{ name: 'second' }]);
  expect((await stage.json(['crew', 'reject'])).project.status).toBe('rejected');
  expect((await stage.json(['crew', 'approve', '1'])).codes).toEqual(['no-plan']);
  expect(await stage.json(['crew', 'ask', 'Vague'])).toMatchObject({
    exitCode: 1,
    project: { result: 'What do you mean?' },
  });
  expect(await stage.run(['crew', 'ask', '--yes'], { input: 'Third' })).toMatchObject({
    exitCode: 0,
    stdout: 'All done.\n',
  });
  expect(await stage.statuses()).toEqual({ dispatcher: 'idle', third: 'done' });
});

test('a child gets no more than its parent, and an edit to the config cannot widen what was approved', async () => {
  const held = gate();
  const wide =
    'sandbox_mode = "workspace-write"\nweb_search = "live"\n[sandbox_workspace_write]\nnetwork_access = true\n';
  const stage = await makeStage(
    async (scene, { place }) => {
      if (scene.name !== 'parent' || !scene.input.includes('Begin')) return `${DONE}ok`;
      await held;
      const spawn = (more) => scene.call('crew_spawn', { name: 'child', task: 'Go', role: 'wide', ...more });
      const peek = scene.shell(`cat ${place.codexHome}/rolecast/crew/token`);
      return steps(
        scene,
        [spawn({ writes: ['.'] }), spawn({}), scene.call('crew_kill', { name: 'dispatcher' }), peek],
        'Waiting.',
      );
    },
    {
      config: 'model = "gpt-5.5"\n',
      files: { ...ROLES, [`${AGENTS}/wide.toml`]: roleToml('wide', wide + mcpTable('own', 'probe_own')) },
    },
  );
  await stage.start();
  await stage.add('parent', { role: 'scout' });
  await stage.add('later', { depends_on: ['parent'] });
  await until(() => stage.turnsOf('parent').length);
  // Codex would fail the thread for want of this server, were it let in.
  stage.write({
    [CONFIG]: `${stage.read(CONFIG)}web_search = "live"\n[mcp_servers.added]\ncommand = "no-such-program"\nrequired = true\n`,
  });
  held.open();
  await stage.reach({ child: 'done', later: 'done' });
  const [beyond, inVersionRange, killed, peeked] = stage.answersTo('parent');
  expect(beyond).toContain('cannot write in "."');
  expect(inVersionRange).toContain('Spawned child: read-only; cached web search.');
  expect(killed).toContain('not below you');
  expect(peeked).toMatch(/Permission denied|No such file|not permitted/);
  for (const name of ['child', 'later']) {
    expect(stage.turnsOf(name)[0].request.tools.find(({ type }) => type === 'web_search').external_web_access).toBe(
      false,
    );
  }
});

test('a failure and a standstill are told to the parent and the user, and a message starts the agent again', async () => {
  const plan = [
    { name: 'flaky', task: 'Try' },
    { name: 'next', task: 'Follow', depends_on: ['flaky'] },
    { name: 'mute', task: 'Talk' },
  ];
  const stage = await makeStage((scene) => {
    if (scene.input.includes('A new goal')) return steps(scene, [propose(scene, plan)], 'Proposed.');
    if (scene.name === 'dispatcher') return 'Noted.';
    if (scene.input.includes('Again')) return `${DONE}ok`;
    if (scene.name === 'flaky') throw new Error('Overloaded');
    return 'Which file? I will say `[TASK COMPLETE]` later.';
  });
  await stage.start();
  expect(await stage.json(['crew', 'ask', 'Go', '--yes'])).toMatchObject({ exitCode: 1, codes: ['crew-stalled'] });
  expect(await stage.statuses()).toMatchObject({ flaky: 'failed', next: 'failed', mute: 'idle' });
  const heard = stage.scenes.findLast(({ name }) => name === 'dispatcher').request.text;
  expect(heard).toMatch(/flaky failed\.\n.*Overloaded/);
  expect(heard).toMatch(/mute has stopped without completing.*\nWhich file/);
  await stage.run(['crew', 'send', 'mute', 'Again']);
  await stage.run(['crew', 'send', 'flaky', 'Again']);
  expect(await stage.json(['crew', 'wait'])).toMatchObject({
    exitCode: 0,
    codes: ['agent-failed'],
    project: { status: 'done' },
  });
  expect(new Set(stage.turnsOf('flaky').map(({ request }) => request.threadId)).size).toBe(1);
});

test('agents wait for each other, hand work over and wake themselves', async () => {
  const held = gate();
  const stage = await makeStage(async (scene) => {
    const { name, input, call } = scene;
    if (name === 'waiter' && input.includes('Begin'))
      return steps(scene, [call('crew_wait', { names: ['worker'] })], 'Waiting.');
    if (name === 'worker' && input.includes('Begin')) {
      await held;
      const alarm = call('crew_send', { to: 'worker', text: 'Alarm', after_seconds: 1 });
      return steps(scene, [call('crew_wait', { names: ['waiter'] }), alarm], 'Sleeping.');
    }
    if (input.includes('Alarm'))
      return steps(scene, [call('crew_send', { to: 'waiter', text: 'Over to you' })], `${DONE}worked`);
    return name === 'waiter' && !input.includes('worked') ? 'Still waiting.' : `${DONE}ok`;
  });
  await stage.start();
  await stage.add('worker');
  await stage.add('waiter');
  await stage.reach({ waiter: 'waiting' });
  held.open();
  await stage.reach({ worker: 'done', waiter: 'done' });
  expect(stage.answersTo('worker')[0]).toContain('the wait would never end');
  expect(stage.turnsOf('waiter').at(-1).request.text).toMatch(
    /\[From worker\]\nOver to you[^]*worker completed its task\.\nworked/,
  );
});
