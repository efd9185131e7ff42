import { appendFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readThreadLinks } from '../../../scripts/codex/logs/read-thread-links.ts';
import { recordThreadLink, threadLinksFile } from '../../../scripts/codex/logs/thread-links.ts';
import { makeWorld } from '../../support/world.ts';

const LINK = {
  thread: 'a',
  role: '审查 {"format":\n',
  route: 'run_role',
  parent: 'p',
  asked: { sandbox: 'read-only' },
};

test('links are read back, past lines that are damaged, cut short or of a later format', () => {
  const { codexHome } = makeWorld().place;
  expect(readThreadLinks(codexHome)).toEqual({ byThread: new Map(), skippedLines: 0, isCutOff: false });
  recordThreadLink(codexHome, LINK);
  const others = [
    '{"format":1,"thread":"b","role":"scout","route":"crew","later":true}',
    '{"format":2,"thread":"c","role":"scout","route":"run"}',
    '{"format":1,"thread":"d","role":7,"route":"run"}',
    'null',
    '{"format":1,"thread":"e","ro',
  ];
  appendFileSync(threadLinksFile(codexHome), others.join('\n'));
  recordThreadLink(codexHome, { ...LINK, thread: 'f' });
  const { byThread, skippedLines } = readThreadLinks(codexHome);
  expect([[...byThread.keys()], skippedLines]).toEqual([['a', 'b', 'f'], 4]);
  expect(byThread.get('a')).toEqual(LINK);
});

test('a link file that cannot be written stops nothing, and the reader says so', () => {
  const { codexHome } = makeWorld({ 'home/.codex/rolecast/threads.jsonl/inside': '' }).place;
  recordThreadLink(codexHome, LINK);
  expect(readThreadLinks(codexHome)).toMatchObject({ isCutOff: true });
});
