import { expect, test } from 'vitest';
import { TokenMeter } from '../../../scripts/codex/app-server/token-meter.ts';
import { classifyFailure } from '../../../scripts/codex/app-server/turn-failure.ts';

const NOW = new Date(2030, 0, 31, 10, 0).getTime();

test.each([
  ['Try again at 12:05 AM.', NOW, new Date(2030, 0, 31, 0, 6)],
  ['Try again at 12:05 PM.', NOW, new Date(2030, 0, 31, 12, 6)],
  ['Buy credits or try again at Feb 2nd, 2030 11:59 PM.', NOW, new Date(2030, 1, 3)],
  ['Try again at 11:59 PM.', new Date(2030, 1, 1, 0, 0, 1).getTime(), new Date(2030, 1, 1)],
  ['Please try again in 250ms.', NOW, new Date(NOW + 250)],
  ['Please try again in 1.5 seconds.', NOW, new Date(NOW + 1500)],
  ['Try again later.', NOW, undefined],
])('the reset time in %j', (message, now, time) => {
  expect(classifyFailure({ message }, now).resetsAt).toBe(time?.getTime());
});

test.each([[null], ['constructor'], ['somethingNew'], [{ somethingNew: null }], [{}]])(
  'the unknown error %j is no reason to retry',
  (codexErrorInfo) => expect(classifyFailure({ message: 'No.', codexErrorInfo }, NOW).kind).toBe('other'),
);

test('each kind of token is summed across overflows, and a repeated count once', () => {
  const meter = new TokenMeter();
  for (const share of [0, 1, 2, 2, 0, 0, 1, 0, 4]) {
    meter.update({ inputTokens: 100 * share, cachedInputTokens: 30 * share, outputTokens: 5 * share });
  }
  expect(meter.usage).toEqual({ input: 700, cached: 210, output: 35, total: 735 });
});
