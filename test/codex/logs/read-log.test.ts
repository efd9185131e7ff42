import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readHeader } from '../../../scripts/codex/logs/header.ts';
import { LineBuffer } from '../../../scripts/codex/logs/line-buffer.ts';
import { readLog } from '../../../scripts/codex/logs/read-log.ts';
import { idAt, LogBuilder, usageOf } from '../../support/log-builder.ts';
import { makeWorld } from '../../support/world.ts';

const START = '2026-03-01T10:00:00Z';
const newLog = (header = {}) => new LogBuilder(START, { cwd: '/app', ...header });

function read(log, text = log.text, world = makeWorld()) {
  const file = log.save(world.place.codexHome, text);
  const work = [];
  const gaps = readLog(file, readHeader(file), (each) => work.push(each));
  return {
    gaps,
    total: work.reduce((sum, { tokens }) => sum + (tokens?.total ?? 0), 0),
    milliseconds: work.reduce((sum, each) => sum + (each.milliseconds ?? 0), 0),
    files: [...new Set(work.flatMap(({ files = [] }) => files.map((path) => /\w+$/.exec(path)[0])))],
  };
}

const count = (total, last) => ({ info: { total_token_usage: usageOf(total), last_token_usage: usageOf(last) } });

test('any mix of requests, repeats, overflows and resets adds up to what was charged', () => {
  const world = makeWorld();
  const step = fc.constantFrom('request', 'recorded request', 'repeat', 'overflow', 'restart', 'limits only');
  const property = fc.property(fc.array(step, { maxLength: 25 }), (steps) => {
    const log = newLog().turn();
    let [charged, running, latest] = [0, 0, count(0, 0)];
    for (const [index, kind] of steps.entries()) {
      const charge = 100 + index;
      if (kind === 'recorded request') log.add('token_usage_record', { usage: usageOf(charge) });
      if (kind === 'overflow' || kind === 'restart') running = 0;
      if (kind === 'overflow') {
        const full = { ...usageOf(0), total_tokens: 258_400 };
        latest = { info: { total_token_usage: full, last_token_usage: full } };
      }
      if (kind.endsWith('request')) {
        charged += charge;
        latest = count((running += charge), charge);
      }
      if (kind !== 'restart') log.event('token_count', kind === 'limits only' ? { info: null } : latest);
    }
    expect(read(log, log.text, world)).toMatchObject({ total: charged, gaps: { damagedLines: 0 } });
  });
  fc.assert(property, { seed: 12, numRuns: 200 });
});

test('a log cut at any byte after its header gives the charges before the cut', () => {
  const world = makeWorld();
  const log = newLog().turn().say('你好').charge(1).charge(20).end(5);
  const bytes = Buffer.from(log.text);
  const ends = [...bytes.keys()].filter((index) => bytes[index] === 10);
  for (let size = ends[0]; size <= bytes.length; size += 1) {
    const { total, gaps } = read(log, bytes.subarray(0, size), world);
    expect(total).toBe((size >= ends[4] ? 1 : 0) + (size >= ends[5] ? 20 : 0));
    // A line of conversation is not parsed, so a cut just after one of its braces passes for its end.
    const isWhole = ends.includes(size) || ends.includes(size - 1);
    const looksWhole = size > ends[2] && size < ends[3] && bytes[size - 1] === 0x7d;
    expect(gaps.damagedLines).toBe(isWhole || looksWhole ? 0 : 1);
  }
});

test("a damaged count is named, and the next one's total makes up for it", () => {
  const log = newLog().turn().charge(1).charge(20).charge(300);
  log.lines[4] = '\0\0\0';
  log.lines.push('', 'null', '[]');
  log.event('token_count', { info: { total_token_usage: { input_tokens: '5', output_tokens: -1 } } });
  expect(read(log)).toMatchObject({ total: 321, gaps: { damagedLines: 4, firstDamagedLine: 5 } });
});

test('another order of keys, spaces and CRLF change nothing', () => {
  const log = newLog().turn().say('Hello').charge(10, 4, 2).patch('/app/a').end(7);
  const reorder = (line) => JSON.stringify(Object.fromEntries(Object.entries(JSON.parse(line)).reverse()), null, 1);
  expect(read(log, log.lines.map((line) => `${reorder(line).replaceAll('\n', '')}\r\n`).join(''))).toEqual(read(log));
});

test('a record quoted in the conversation is not counted', () => {
  const log = newLog().turn().charge(5).patch('/app/a');
  expect(read(log.say(log.text))).toMatchObject({ total: 5, files: ['a'] });
});

test("a fork's own history begins at its ordinal, at its first turn, or else after a pause", () => {
  const fork = (header, olderTurn, ownTurn) =>
    newLog({ forked_from_id: 'parent', ...header })
      .event('task_started', { turn_id: olderTurn })
      .charge(1000)
      .patch('/app/theirs')
      .end(9000)
      .wait(ownTurn ? 0 : 5000)
      .event('task_started', { turn_id: ownTurn?.() })
      .charge(7)
      .patch('/app/own')
      .end(30);
  const time = Date.parse(START);
  const forks = [
    fork({ subagent_history_start_ordinal: 5 }, 'a', () => 'b'),
    fork({}, idAt(time - 1), () => idAt(time)),
    fork({}, '0'),
  ];
  for (const log of forks) expect(read(log)).toMatchObject({ total: 7, files: ['own'], milliseconds: 30 });
});

test('only patches that were applied count, with both names of a moved file', () => {
  const log = newLog()
    .event('patch_apply_end', { success: true, changes: { old: { type: 'update', move_path: '/app/new' } } })
    .event('patch_apply_end', { success: false, changes: { failed: {} } })
    .event('item_completed', { item: { type: 'FileChange', status: 'declined', changes: { declined: {} } } });
  expect(read(log).files).toEqual(['old', 'new']);
});

test('a turn that was killed counts up to its last work, and not until the resume', () => {
  const log = newLog().turn().wait(4000).charge(1).wait(86_400_000).event('thread_settings_applied');
  log.turn().event('turn_aborted', { duration_ms: 500 }).turn().wait(20).say('Still working');
  expect(read(log).milliseconds).toBe(4520);
});

test('a patch of several megabytes is read, and so are the lines after a line too long to keep', () => {
  const log = newLog().turn().patch('/app/big', '"\\é\n'.repeat(400_000));
  log.add('response_item', { type: 'message', content: Array(2_000_000).fill('a few words') }).charge(5);
  expect(read(log)).toMatchObject({ total: 5, files: ['big'], gaps: { damagedLines: 0 } });
});

test('a long line loses its long strings and nothing else, wherever the reads end', () => {
  const buffer = new LineBuffer();
  const text = fc.string({ unit: fc.constantFrom('"', '\\', 'a', '字', '\n'), minLength: 1 });
  const property = fc.property(text, text, fc.integer({ min: 1000, max: 300_000 }), (short, long, size) => {
    const line = Buffer.from(JSON.stringify([short, ''.padEnd(1_100_000, long), short, long.repeat(9000), 1]));
    for (let at = 0; at < line.length; at += size) buffer.add(line.subarray(at, at + size));
    expect(JSON.parse(buffer.take().toString())).toEqual([short, '', short, '', 1]);
  });
  fc.assert(property, { seed: 12, numRuns: 15 });
});
