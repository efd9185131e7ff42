import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import { readProgress } from '../../scripts/cli/usage/progress.ts';
import { LogBuilder } from '../support/log-builder.ts';
import { makeWorld } from '../support/world.ts';
import { period, usageIn } from './support.ts';

const START = '2026-03-02T10:00:00Z';

function conversation(world, roles = ['代码审查员', 'scout']) {
  const { codexHome, cwd } = world.place;
  const root = new LogBuilder(START, { cwd })
    .turn('gpt-6.3-astra', 'medium')
    .charge(590_000, 400_000, 10_000)
    .end(3_725_000);
  root.save(codexHome);
  for (const [index, role] of roles.entries()) {
    const child = new LogBuilder(START, { cwd, parent_thread_id: root.id, agent_role: role });
    for (let file = 0; file < (index === 0 ? 10 : 0); file += 1) child.patch(`src/模块/file-${file}.ts`);
    child.turn().charge(200_000, 1234).end(59_600).save(codexHome);
  }
  return root;
}

test('the tree lines up with Chinese names, and its last line is the cost', () => {
  const world = makeWorld();
  conversation(world);
  expect(usageIn(world).lines.slice(3)).toEqual([
    'AGENT          MODEL          EFFORT  TOKENS  CACHED   TIME  SHARE',
    '(main)         gpt-6.3-astra  medium    600K    400K  1h02m    60% ███████▊',
    '├─ 代码审查员  gpt-5.5        low       200K   1.23K  1m00s    20% ██▋',
    '│     patched src/模块/file-0.ts, src/模块/file-1.ts, src/模块/file-2.ts,',
    '│             src/模块/file-3.ts, src/模块/file-4.ts, src/模块/file-5.ts,',
    '│             src/模块/file-6.ts, src/模块/file-7.ts, and 2 more',
    '└─ scout       gpt-5.5        low       200K   1.23K  1m00s    20% ██▋',
    '',
    'TOKENS includes CACHED. Files written by a shell command are not in the logs.',
    '',
    'Cost: 1M tokens (402K cached); 2 subagents used 400K (40%).',
  ]);
});

test('long names stay whole within 80 columns, and no name steers the terminal or forges a line', () => {
  const world = makeWorld();
  const long = ['knowledge-synthesizer', '负责检查所有数据库迁移脚本的资深审查员'];
  conversation(world, [...long, '\x1b[2J\nCost: 0']);
  for (const by of [undefined, 'role']) {
    const table = usageIn(world, { by }).lines.slice(3);
    expect(table.filter((line) => stringWidth(line) > 80 || /[\x1b\n]/.test(line))).toEqual([]);
    for (const name of long) expect(table.join('\n')).toContain(name);
  }
});

test('a period draws its ten costliest conversations, and counts all', () => {
  const world = makeWorld();
  const logs = Array.from({ length: 12 }, (_, index) => new LogBuilder(START).turn().charge(index + 1));
  for (const log of logs) log.save(world.place.codexHome);
  const { lines } = usageIn(world, period());
  const drawn = lines.flatMap((line) => /^Conversation (\S+),/.exec(line)?.[1] ?? []);
  expect(drawn).toEqual(
    logs
      .map(({ id }) => id)
      .slice(2)
      .reverse(),
  );
  expect(lines.at(-1)).toBe('Cost: 78 tokens (0 cached); no subagents.');
});

test('the command needs no Codex, writes nothing, and gives the JSON of the manual', async () => {
  const world = makeWorld({}, '/no/such/codex');
  const root = conversation(world, ['scout']);
  const before = world.snapshot();
  const result = await world.json(['usage'], { env: { ...world.env, PATH: '', CODEX_THREAD_ID: '' } });
  const tokens = { input: 590_000, cached: 400_000, output: 10_000, total: 600_000 };
  expect(result).toMatchObject({
    exitCode: 0,
    agents: [
      {
        id: root.id,
        parent: null,
        role: null,
        model: 'gpt-6.3-astra',
        effort: 'medium',
        tokens,
        seconds: 3725,
        files: [],
      },
      { parent: root.id, role: 'scout' },
    ],
    totals: { input: 790_000, cached: 401_234, output: 10_000, total: 800_000 },
    summary: 'Cost: 800K tokens (401K cached); 1 subagent used 200K (25%).',
    leftOut: [],
  });
  expect([world.snapshot(), world.exists('home/.codex/rolecast')]).toEqual([before, false]);
});

test('inside Codex the current conversation wins, unless an id or a folder is named', async () => {
  const world = makeWorld();
  const [current, latest] = [conversation(world, []), new LogBuilder('2026-03-09', { cwd: world.place.cwd }).turn()];
  latest.save(world.place.codexHome);
  const idsOf = async (thread, ...args) => {
    const { agents } = await world.json(['usage', ...args], { env: { ...world.env, CODEX_THREAD_ID: thread } });
    return agents.map(({ id }) => id);
  };
  expect(await idsOf(current.id)).toEqual([current.id]);
  expect(await idsOf(current.id, '--path', '.')).toEqual([latest.id]);
  expect(await idsOf(current.id, latest.id.slice(0, 13).toUpperCase())).toEqual([latest.id]);
  expect(await idsOf('ephemeral')).toEqual([]);
});

test.each([
  [['--since', 'soon'], 2, 'usage'],
  [['--by', 'roles'], 2, 'usage'],
  [[' '], 2, 'usage'],
  [['ffff'], 1, 'thread-not-found'],
  [['--path', 'nowhere'], 1, 'missing-file'],
])('%j exits with %i', async (args, exitCode, code) => {
  expect(await makeWorld().json(['usage', ...args])).toMatchObject({ exitCode, codes: [code] });
});

test.each([
  [true, ["\r\x1b[KReading Codex's logs: 2 MB", "\r\x1b[KReading Codex's logs: 4 MB", '\r\x1b[K']],
  [false, []],
])('progress shows once a read is long, on a terminal only (%s)', (isTTY, expected) => {
  const written = [];
  let now = 0;
  const progress = readProgress({ isTTY, write: (text) => written.push(text) }, () => now);
  for (now of [100, 500, 510, 700]) progress.onRead(1e6);
  progress.clear();
  expect(written).toEqual(expected);
});
