import { mkdirSync, rmSync, utimesSync } from 'node:fs';
import { basename } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { parseSince } from '../../scripts/cli/usage/since.ts';
import { recordThreadLink } from '../../scripts/codex/logs/thread-links.ts';
import { idAt, LogBuilder } from '../support/log-builder.ts';
import { AGENTS, CONFIG, makeWorld, roleToml, TRUSTED } from '../support/world.ts';
import { named, period, usageIn } from './support.ts';

const MONDAY = '2026-03-02T10:00:00Z';
const FRIDAY = '2026-03-06T10:00:00Z';
const childOf = (parent, role) => ({ parent_thread_id: parent.id, agent_role: role });

function setUp(files = {}) {
  const world = makeWorld(files);
  for (const file of Object.keys(files)) utimesSync(world.path(file), 0, 0);
  const { codexHome, cwd } = world.place;
  /** Saves a thread of one turn that is charged `tokens`. `more` goes on with the log. */
  const thread = (start, tokens, header = {}, more = (_log) => {}) => {
    const log = new LogBuilder(start, { cwd, ...header }).turn().charge(tokens).end(1000);
    more(log);
    return Object.assign(log, { file: log.save(codexHome) });
  };
  return { world, thread, link: (link) => recordThreadLink(codexHome, link) };
}

afterEach(() => vi.unstubAllEnvs());

describe('which conversation', () => {
  test("the latest is the one of this folder that worked last, whatever the files' times", () => {
    const { world, thread } = setUp();
    const resumed = thread(MONDAY, 1, {}, (log) => log.at(FRIDAY).turn().charge(1));
    const child = thread(MONDAY, 1, { ...childOf(resumed, 'scout'), cwd: world.path('worktree') });
    thread('2026-03-03', 1);
    thread('2026-03-09', 1, { cwd: world.path('project-two') });
    thread('2026-03-09', 1, { cwd: world.path('project/sub') });
    expect(usageIn(world).ids).toEqual([resumed.id, child.id]);
  });

  test("a folder with none takes its project's, and never another project's", () => {
    const { world, thread } = setUp();
    const { id } = thread(MONDAY, 1);
    const from = (folder) => usageIn(world, { place: { ...world.place, cwd: world.path(folder) } });
    expect(from('project/src').ids).toEqual([id]);
    expect(from('.').ids).toEqual([]);
    expect(from('.').lines[0]).toContain('no conversation in');
  });

  test('a prefix may fit several threads of one conversation, but not two conversations', () => {
    const { world, thread } = setUp();
    const root = thread(MONDAY, 1);
    const child = thread(MONDAY, 1, childOf(root, 'scout'));
    for (const prefix of [root.id.slice(0, 8), child.id]) {
      expect(usageIn(world, named(prefix)).ids).toEqual([root.id, child.id]);
    }
    const other = thread(MONDAY, 1);
    expect(() => usageIn(world, named(root.id.slice(0, 8)))).toThrow('fits 2 conversations');
    expect(usageIn(world, named(other.id)).ids).toEqual([other.id]);
    expect(() => usageIn(world, named('ffff'))).toThrow('No log has');
  });

  test('the children of a thread with no log stay together, and the gap is named', () => {
    const { world, thread, link } = setUp();
    const parent = idAt(Date.parse(MONDAY));
    const ids = [thread(MONDAY, 1).id, thread(FRIDAY, 1).id];
    for (const id of ids) link({ thread: id, role: 'scout', route: 'run_role', parent });
    expect(usageIn(world, { scope: { kind: 'current', thread: parent } })).toMatchObject({
      ids,
      leftOut: [{ reason: 'missing-log', thread: parent }],
    });
  });

  test('links that form a loop hang nothing and lose nobody', () => {
    const { world, thread, link } = setUp();
    const [a, b] = [thread(MONDAY, 1).id, thread(MONDAY, 2).id];
    link({ thread: a, role: 'one', route: 'run_role', parent: b });
    link({ thread: b, role: 'two', route: 'run_role', parent: a });
    expect(usageIn(world).ids).toEqual([a, b]);
    expect(usageIn(world).lines.join('\n')).toMatch(/^one .*\n└─ two /m);
  });
});

describe('a period', () => {
  test('takes the work in it, in every folder unless one is named', () => {
    const { world, thread } = setUp();
    const resumed = thread(MONDAY, 1, {}, (log) =>
      log.patch('old').at(FRIDAY).wait(500).turn().charge(20).wait(500).end(500),
    );
    thread(MONDAY, 300);
    thread(FRIDAY, 4000, { cwd: world.path('project-two') });
    thread(FRIDAY, 50_000, { cwd: world.path('project/sub') });
    thread(FRIDAY, 600_000, { ...childOf(resumed, 'scout'), cwd: world.path('worktree') });
    const { agents, totals } = usageIn(world, period(FRIDAY));
    expect([agents.length, totals.total]).toEqual([4, 654_020]);
    expect(agents[0]).toMatchObject({ id: resumed.id, files: [], seconds: 0.5 });
    expect(usageIn(world, period(FRIDAY, true)).totals.total).toBe(650_020);
  });

  test('is added up by role, by the model of each request, and by local day', () => {
    const { world, thread } = setUp();
    const root = thread(MONDAY, 1, {}, (log) => log.at('2026-03-02T17:00Z').turn('gpt-6').charge(20));
    thread(MONDAY, 300, childOf(root, 'scout'));
    thread(FRIDAY, 4000, childOf(root, 'scout'));
    thread(FRIDAY, 50_000, { source: { subagent: 'review' }, parent_thread_id: root.id });
    const rows = (by) =>
      usageIn(world, { ...period(), by }).groups.map(({ name, agents, tokens }) => `${name} ${agents} ${tokens.total}`);
    expect(rows('role')).toEqual(['(review) 1 50000', 'scout 2 4300', '(main) 1 21']);
    expect(rows('model')).toEqual(['gpt-5.5 4 54301', 'gpt-6 1 20']);
    vi.stubEnv('TZ', 'Asia/Shanghai');
    expect(rows('day')).toEqual(['2026-03-02 2 301', '2026-03-03 1 20', '2026-03-06 2 54000']);
    vi.stubEnv('TZ', 'Pacific/Pago_Pago');
    expect(rows('day')).toEqual(['2026-03-01 2 301', '2026-03-02 1 20', '2026-03-05 2 54000']);
  });

  test.each([
    ['7d', '2026-02-27T10:00Z'],
    [' 1.5H ', '2026-03-06T08:30Z'],
    ['2w', '2026-02-20T10:00Z'],
    ['today', '2026-03-05T16:00Z'],
    ['2026-03-01', '2026-02-28T16:00Z'],
    ['2026-03-01 09:30', '2026-03-01T01:30Z'],
    ['2026-03-01T09:30:00Z', '2026-03-01T09:30Z'],
    ['99999999999d', '1970-01-01T00:00Z'],
  ])('--since %j in Shanghai begins at %s', (text, start) => {
    vi.stubEnv('TZ', 'Asia/Shanghai');
    expect(parseSince(text, Date.parse(FRIDAY))).toBe(Date.parse(start));
  });

  test.each(['', '7', '-1d', '2026-02-30', '2026-03-01T25:00', '3/1/2026', '2027-01-01'])(
    '--since %j is refused',
    (text) => {
      expect(() => parseSince(text, Date.parse(FRIDAY))).toThrow('--since cannot be');
    },
  );
});

describe('flags', () => {
  const strict = roleToml('scout', 'sandbox_mode = "read-only"\nmodel = "gpt-6"');
  const patch = (log) => log.patch('a.txt');
  const verdicts = ({ findings }) => findings.map(({ severity, code }) => `${severity} ${code}`);

  test('mark each agent that broke its role, with one finding for the role', () => {
    const { world, thread } = setUp({ [`${AGENTS}/scout.toml`]: strict, [`${AGENTS}/free.toml`]: roleToml('free') });
    const root = thread(MONDAY, 1, {}, patch);
    for (const role of ['scout', 'scout', 'free', 'deleted']) thread(MONDAY, 1, childOf(root, role), patch);
    new LogBuilder(FRIDAY, childOf(root, 'scout')).turn('gpt-6').save(world.place.codexHome);
    const report = usageIn(world);
    const both = ['read-only-patched', 'other-model'];
    expect(report.agents.map(({ flags }) => flags)).toEqual([[], both, both, [], [], []]);
    expect(verdicts(report)).toEqual(['warning read-only-patched', 'warning other-model']);
    expect(report.findings[1].message).toBe('scout names gpt-6, but ran on gpt-5.5.');
  });

  test("go by the role of the thread's own project", () => {
    const roles = { [`${AGENTS}/scout.toml`]: roleToml(), 'project/.codex/agents/scout.toml': strict };
    const { world, thread } = setUp({ [CONFIG]: TRUSTED, ...roles });
    const root = thread(MONDAY, 1);
    thread(MONDAY, 1, { ...childOf(root, 'scout'), cwd: world.path('project/gone') }, patch);
    thread(MONDAY, 1, { ...childOf(root, 'scout'), cwd: world.path('elsewhere') }, patch);
    expect(usageIn(world).agents.map(({ flags }) => flags.length)).toEqual([0, 2, 0]);
  });

  test('go by what the link recorded, and are only notes where the file is newer than the thread', () => {
    const { world, thread, link } = setUp();
    world.write({ [`${AGENTS}/scout.toml`]: strict });
    const { id } = thread(MONDAY, 1, {}, patch);
    link({ thread: id, role: 'scout', route: 'run' });
    expect(verdicts(usageIn(world))).toEqual(['info read-only-patched', 'info other-model']);
    link({ thread: id, role: 'scout', route: 'run', asked: { sandbox: 'read-only' } });
    expect(verdicts(usageIn(world))).toEqual(['warning read-only-patched']);
  });

  test('do not stop the report where the config is broken', () => {
    const { world, thread } = setUp({ [CONFIG]: '[[[', [`${AGENTS}/scout.toml`]: '=' });
    thread(MONDAY, 5, childOf(thread(MONDAY, 1), 'scout'), patch);
    expect(usageIn(world)).toMatchObject({ totals: { total: 6 }, findings: [] });
  });
});

describe('logs in a bad state', () => {
  test('copies of a log count once', () => {
    const { world, thread } = setUp();
    const log = thread(MONDAY, 5);
    world.write({
      [`${log.file}.zst`]: 'half written',
      [`${log.file}.zst.tmp`]: 'half written',
      [log.file.replace('.jsonl', ' copy.jsonl')]: log.text,
      [`home/.codex/archived_sessions/${basename(log.file)}`]: log.lines[0],
    });
    expect(usageIn(world, period())).toMatchObject({ totals: { total: 5 }, leftOut: [] });
  });

  test('each thing that is left out is counted and named, and the rest is reported', () => {
    const { world, thread } = setUp({ 'home/.codex/rolecast/threads.jsonl': '{"format":2}\n' });
    const root = thread(MONDAY, 1, {}, (log) => log.lines.push('{"timestamp":"2026-', 'PRIVATE'));
    const newer = thread(MONDAY, 20, { ...childOf(root, 'scout'), cli_version: '9.0.0-alpha' }, (log) =>
      log.add('bill', {}),
    );
    const silent = new LogBuilder(MONDAY, childOf(root, 'scout')).turn().say('Hi').save(world.place.codexHome);
    const headless = thread(MONDAY, 300, {}, (log) => (log.lines[0] = log.lines[0].slice(0, 50)));
    const [empty, compressed, folder] = [1, 2, 3].map(() => thread(MONDAY, 0).file);
    rmSync(compressed);
    rmSync(folder);
    mkdirSync(folder);
    world.write({ [empty]: '', [`${compressed}.zst`]: 'This is not Zstandard at all.' });

    const rows = ({ leftOut }) => leftOut.map(({ reason, count, file }) => [reason, count, file]);
    const report = usageIn(world, named(root.id));
    expect(rows(report)).toEqual([
      ['damaged-line', 2, root.file],
      ['unknown-record', 1, newer.file],
      ['no-counts', 1, silent],
      ...[headless.file, empty, `${compressed}.zst`].map((file) => ['no-header', 1, file]),
      ['unreadable-link', 1, world.path('home/.codex/rolecast/threads.jsonl')],
    ]);
    expect(report.findings[0]).toMatchObject({ code: 'left-out', message: expect.stringMatching(/^2 lines/), line: 6 });
    expect(report.findings.at(-1)).toMatchObject({ code: 'newer-log', file: newer.file });
    expect(report.lines.at(-1)).toMatch(/^Cost: at least 21 tokens/);
    expect(JSON.stringify(report)).not.toContain('PRIVATE');

    const all = usageIn(world, period());
    expect(all.totals.total).toBe(321);
    expect(rows(all)).toContainEqual(['unreadable', 1, `${compressed}.zst`]);
  });
});
