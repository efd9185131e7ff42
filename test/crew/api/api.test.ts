import { statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DONE, gate, makeStage, never, steps, until } from '../../support/stage.ts';

const FAR = '4102444800123456789';
const event = (fields) => `{"sender":"ci","receiver":"dispatcher","payload":"Hello",${fields}}`;

test('agents: spawn, list, read, send and kill', async () => {
  const held = gate();
  const stage = await makeStage(async (scene) => {
    if (scene.input.includes('Hang')) return never();
    if (scene.name === 'kid') return steps(scene, [scene.shell('sleep 611')], 'Slept.');
    await held;
    return `${DONE}Heard \x1b[2J it`;
  });
  await stage.start();
  expect(await stage.add('a')).toMatchObject({ status: 201, body: { name: 'a', parent: 'dispatcher', writes: [] } });
  await until(() => stage.turnsOf('a').length);
  expect((await stage.api('GET', '/agents')).body.agents[1]).toMatchObject({ status: 'running', health: 'working' });
  await stage.api('POST', '/agents/a/send', { text: 'In two ', enter: false });
  await stage.api('POST', '/agents/a/send', { text: 'parts', enter: true });
  held.open();
  await stage.reach({ a: 'done' });
  expect(stage.turnsOf('a').map(({ input }) => input.includes('[From user]\nIn two parts'))).toEqual([false, true]);
  expect((await stage.api('GET', '/agents/a')).body).toMatchObject({
    health: 'idle',
    summary: 'Heard \x1b[2J it',
    output: expect.stringContaining('> In two parts'),
  });
  for (const args of [['show', 'a'], ['tree']])
    expect((await stage.run(['crew', ...args])).stdout).toContain('Heard \\u001b[2J it');

  await stage.run(['crew', 'send', 'a', 'Hang']);
  await until(() => stage.turnsOf('a').length === 3);
  await stage.run(['crew', 'send', 'a', 'Enough', '--interrupt']);
  await stage.reach({ a: 'done' });
  expect(stage.turnsOf('a')[3].input).toContain('Enough');

  await stage.run(['crew', 'spawn', 'top', 'Lead']);
  await stage.add('kid', { parent: 'top' });
  const sleeps = () => stage.processes().some((line) => line.startsWith('sleep 611'));
  if (process.platform === 'linux') await until(sleeps);
  expect((await stage.api('DELETE', '/agents/top')).body).toEqual({ killed: ['top', 'kid'] });
  await until(() => !sleeps());
  expect(await stage.api('POST', '/agents/kid/send', { text: 'Hi' })).toMatchObject({
    status: 409,
    code: 'agent-ended',
  });
  expect((await stage.add('top')).status).toBe(201);
  expect((await stage.api('GET', '/agents/kid')).body).toMatchObject({ status: 'killed', parent: 'top-killed-1' });
});

test('projects and events: add, list, fire and remove, with every nanosecond kept', async () => {
  const stage = await makeStage(() => 'Noted.');
  await stage.start();
  expect(await stage.api('POST', '/projects', { name: '发布 2.0' })).toMatchObject({ status: 201, body: { id: 1 } });
  await stage.run(['crew', 'projects', 'add', 'Second']);
  expect((await stage.api('DELETE', '/projects/2')).status).toBe(200);
  expect((await stage.api('GET', '/projects')).body.projects).toMatchObject([{ id: 1, name: '发布 2.0' }]);

  const far = await stage.api('POST', '/events', event(`"timestamp":${FAR},"recurring_ns":9007199254740993`));
  expect((await stage.api('GET', '/events')).text).toContain(`"timestamp":${FAR},"recurring_ns":9007199254740993`);
  expect((await stage.api('GET', '/events?receiver=other')).body.events).toEqual([]);
  expect((await stage.json(['crew', 'events'])).events).toMatchObject([
    { timestamp: FAR, recurring_ns: '9007199254740993' },
  ]);
  expect((await stage.api('DELETE', `/events/${far.body.id}`)).status).toBe(200);

  const due = Date.now() + 700;
  await stage.api('POST', '/events', event(`"timestamp":"${due}000000"`));
  await until(() => stage.scenes.length === 1);
  expect(Date.now()).toBeGreaterThanOrEqual(due);
  expect(stage.scenes[0].input).toContain('[From ci]\nHello');
  const { event: ticking } = await stage.json(['crew', 'events', 'add', 'dispatcher', 'Tick', '--every', '300ms']);
  await until(() => stage.scenes.filter(({ input }) => input.includes('Tick')).length >= 3);
  await stage.run(['crew', 'events', 'remove', String(ticking.id)]);
  expect((await stage.api('GET', '/events')).body.events).toEqual([]);
});

test.each([[[]], [['--no-auth']]])('with %j, bad requests get a clear 4xx and change nothing', async (flags) => {
  const stage = await makeStage(never, { files: { 'project/file.txt': '', 'project/out': { symlink: '$ROOT/home' } } });
  await stage.start(...flags);
  const valid = { name: 'a', task: 'Go' };
  const post = (body, ...args) => stage.api('POST', '/agents', body, args);
  const large = JSON.stringify({ ...valid, task: 'x'.repeat(1024 * 1024) });
  const cases = [
    [() => post(valid, '-H', 'Host: elsewhere.invalid'), 403, 'foreign-request'],
    [() => post(valid, '-H', `Host: localhost.invalid:${stage.crew.port}`), 403, 'foreign-request'],
    [() => post(valid, '-H', `Origin: ${stage.crew.url}`), 403, 'foreign-request'],
    [() => stage.api('GET', '/health', undefined, ['-H', 'Origin: null']), 403, 'foreign-request'],
    [() => post(undefined, '-d', JSON.stringify(valid)), 415, 'not-json'],
    [() => post(large), 413, 'body-too-large'],
    [() => post(large, '-H', 'Transfer-Encoding: chunked'), 413, 'body-too-large'],
    ...['{"name":', '[]', 'null', '['.repeat(100_000), Buffer.from('{"name":"a","task":"\xe9"}', 'latin1')].map(
      (body) => [() => post(body), 400, 'invalid-request'],
    ),
    ...['', '../x', 'a b', '-x', 'x'.repeat(65), 7].map((name) => [
      () => post({ ...valid, name }),
      400,
      'invalid-request',
    ]),
    [() => post({ ...valid, rol: 'x' }), 400, 'invalid-request'],
    [() => post({ ...valid, role: 'nobody' }), 400, 'role-not-found'],
    [() => post({ ...valid, parent: 'nobody' }), 404, 'unknown-agent'],
    [() => post({ ...valid, name: 'dispatcher' }), 409, 'name-taken'],
    ...['..', 'out', 'file.txt', 'file.txt/x', '.git/hooks', 'src/*.ts'].map((path) => [
      () => post({ ...valid, writes: [path] }),
      400,
      'invalid-folder',
    ]),
    [() => stage.api('GET', '/agents/a%20b'), 400, 'invalid-request'],
    [() => stage.api('GET', '/agents/nobody'), 404, 'unknown-agent'],
    [() => stage.api('DELETE', '/agents/dispatcher'), 403, 'access-refused'],
    [() => stage.api('DELETE', '/projects/9'), 404, 'unknown-project'],
    [() => stage.api('DELETE', '/events/x'), 404, 'unknown-event'],
    [() => stage.api('PUT', '/agents'), 404, 'unknown-route'],
    ...[
      '"timestamp":1772904000',
      '"timestamp":1.8e18',
      '"timestamp":-1',
      `"timestamp":${FAR}00`,
      '"recurring_ns":5',
    ].map((fields) => [() => stage.api('POST', '/events', event(fields)), 400, 'invalid-request']),
  ];
  for (const [index, [request, status, code]] of cases.entries()) {
    expect(await request(), `case ${index}`).toMatchObject({ status, code, body: { error: expect.any(String) } });
  }
  expect((await stage.api('GET', '/status')).body).toMatchObject({ agents: [{ name: 'dispatcher' }], events: 0 });
  for (const args of [[], ['-H', 'Authorization: Bearer wrong']]) {
    expect((await stage.curl('/api/agents', args)).status).toBe(flags.length > 0 ? 200 : 401);
  }
});

test.skipIf(process.platform === 'win32')(
  'the token is printed on request only, and kept from other users',
  async () => {
    const stage = await makeStage(never);
    const started = await stage.start();
    expect((await stage.run(['crew', 'token'])).stdout).toBe(`${stage.token}\n`);
    expect(JSON.stringify(started) + stage.read('home/.codex/rolecast/crew/supervisor.log')).not.toContain(stage.token);
    const mode = (file) => statSync(stage.path(`home/.codex/rolecast/crew/${file}`)).mode & 0o777;
    expect(['', 'token', 'state.json'].map(mode)).toEqual([0o700, 0o600, 0o600]);
  },
);
