// The data files here are what a released rolecast stored or offered. Add to them, and never edit what is there.
import { describe, expect, test } from 'vitest';
import { readThreadLinks } from '../../scripts/codex/logs/read-thread-links.ts';
import { readState } from '../../scripts/crew/supervisor/state-file.ts';
import { sourceText } from '../support/repository.ts';
import { DONE, makeStage } from '../support/stage.ts';
import { makeWorld, WINDOWS } from '../support/world.ts';

const released = (name) => JSON.parse(sourceText(`test/released/${name}.json`));

test.each(['flags', 'flags-0.2.0'].flatMap((name) => Object.entries(released(name))))(
  '`%s` has its released flags',
  async (command, flags) => {
    const { stdout } = await makeWorld().run([...command.split(' '), '--help']);
    expect(stdout.match(/(?<=^ +)--[\w-]+/gm)).toEqual(expect.arrayContaining(flags.split(' ')));
  },
);

// The stored paths are those of Linux and macOS.
describe.skipIf(WINDOWS)('format 1', () => {
  const { original, stored } = released('backups-1');
  const GATE_FILE = 'home/.codex/AGENTS.md';

  test('of the journal is listed, and undone to the first byte', async () => {
    const world = makeWorld(stored);
    expect((await world.run(['undo', '--list'])).stdout.match(/^\d{8}T/gm)).toHaveLength(5);
    for (let undone = 0; undone < 3; undone += 1)
      expect(await world.json(['undo'])).toMatchObject({ ok: true, codes: [] });
    expect((await world.json(['undo'])).codes).toEqual(['nothing-to-undo']);
    const left = Object.keys(world.snapshot()).filter((file) => file.startsWith('home/'));
    expect(Object.fromEntries(left.map((file) => [file, world.read(file)]))).toEqual(original);
  });

  test('of the gate is updated in place, and taken out to the first byte', async () => {
    const world = makeWorld(stored);
    expect(await world.json(['install-agents-gate'])).toMatchObject({ ok: true });
    expect(world.read(GATE_FILE).match(/cast-subagents:start/g)).toHaveLength(1);
    await world.run(['install-agents-gate', '--remove']);
    expect(world.read(GATE_FILE)).toBe(original[GATE_FILE]);
  });

  test("of the crew's state opens whole, and its work goes on", async () => {
    const file = 'home/.codex/rolecast/crew/state.json';
    const stage = await makeStage(() => `${DONE}Ended.`, { files: { [file]: JSON.stringify(released('crew-1')) } });
    expect(readState(stage.path(file))).toEqual({ ...JSON.parse(stage.read(file)), format: 2 });
    await stage.start();
    expect(JSON.parse(stage.read(file)).format).toBe(2);
    expect((await stage.api('POST', '/projects/1/approve')).status).toBe(200);
    await stage.reach({ finished: 'done', busy: 'done', next: 'done', planned: 'done' });
    expect(stage.turnsOf('busy')[0].input).toMatch(/cut off[^]*An unread message/);
    expect((await stage.api('GET', '/events')).text).toContain('"timestamp":9000000000000000001');
  });
});

test.skipIf(WINDOWS)("format 2 of the crew's state opens whole, with its pause and its hidden files", async () => {
  const file = 'home/.codex/rolecast/crew/state.json';
  const stage = await makeStage(() => `${DONE}Ended.`, { files: { [file]: JSON.stringify(released('crew-2')) } });
  expect(readState(stage.path(file))).toEqual(JSON.parse(stage.read(file)));
  await stage.start();
  await stage.api('POST', '/resume');
  await stage.reach({ finished: 'done', paused: 'done' });
  expect((await stage.api('GET', '/agents/paused')).body.access).toContain('some files hidden');
});

test('format 1 of the links between threads is read whole', () => {
  const text = sourceText('test/released/threads-1.jsonl');
  const { byThread, skippedLines } = readThreadLinks(
    makeWorld({ 'home/.codex/rolecast/threads.jsonl': text }).place.codexHome,
  );
  const stored = text.trim().split('\n').map(JSON.parse);
  expect([skippedLines, [...byThread.values()].map((link) => ({ format: 1, ...link }))]).toEqual([0, stored]);
});
