import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { utimesSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { watchLeases } from '../../../scripts/files/lock/claim.mjs';
import { newClaimName, ownerState } from '../../../scripts/files/lock/owner.mjs';
import { pretendPlatform } from '../../support/sabotage.ts';
import { makeWorld, WINDOWS } from '../../support/world.ts';

function claimOf(changes) {
  const [prefix, format, scope, pid, start, random] = newClaimName().split('.');
  return Object.values({ prefix, format, scope, pid, start, random, ...changes }).join('.');
}

// macOS has no /proc and is asked through `ps`, which takes the same options on Linux.
describe.skipIf(WINDOWS).each([...new Set([process.platform, 'darwin'])])('on %s, the owner', (platform) => {
  test('is alive while it runs, however old its claim', () => {
    pretendPlatform(platform);
    const claim = newClaimName();
    vi.useFakeTimers({ now: Date.now() + 3_600_000, toFake: ['Date'] });
    onTestFinished(() => void vi.useRealTimers());
    expect(ownerState(claim)).toBe('alive');
  });

  test('is dead once it has ended', () => {
    pretendPlatform(platform);
    expect(ownerState(claimOf({ pid: spawnSync('true').pid }))).toBe('dead');
  });

  test('is dead where a later process has its pid', () => {
    pretendPlatform(platform);
    expect(ownerState(claimOf({ start: 1 }))).toBe('dead');
  });

  test('is dead though its parent never reaps it', async () => {
    pretendPlatform(platform);
    const owner = new URL('../../../scripts/files/lock/owner.mjs', import.meta.url);
    const script = `Object.defineProperty(process, 'platform', { value: '${platform}' });
      import(${JSON.stringify(owner)}).then(({ newClaimName }) => console.log(newClaimName()))`;
    const parent = spawn('sh', ['-c', '"$0" -e "$1" & exec sleep 60', process.execPath, script]);
    onTestFinished(() => void parent.kill());
    const claim = String(await once(parent.stdout, 'data')).trim();
    await expect.poll(() => ownerState(claim), { timeout: 20_000 }).toBe('dead');
    expect(process.kill(Number(claim.split('.')[3]), 0)).toBe(true);
  });

  test.each([{ scope: 'elsewhere' }, { scope: 'hidden' }, { format: 2 }, { pid: 0 }])(
    'is unknown with %j',
    (changes) => {
      pretendPlatform(platform);
      expect(ownerState(claimOf(changes))).toBe('unknown');
    },
  );
});

test.skipIf(WINDOWS)('where the system cannot be asked for a start time, a running pid proves nothing', () => {
  pretendPlatform('win32');
  expect(ownerState(claimOf({ start: 1 }))).toBe('unknown');
  expect(ownerState(claimOf({ pid: spawnSync('true').pid }))).toBe('dead');
});

test.each([
  ['ten seconds after it was renewed', 0, 10],
  ['after a second of grace if it looks old', -3600, 1],
  ['after ten seconds if it is dated in the future', 3600, 10],
])('a lease ends %s', (_, offset, seconds) => {
  const path = makeWorld({ claim: '' }).path('claim');
  vi.useFakeTimers({ toFake: ['Date', 'performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const renew = () => utimesSync(path, 0, Date.now() / 1000 + offset);
  const hasExpired = watchLeases();
  const after = (milliseconds) => (vi.advanceTimersByTime(milliseconds), hasExpired(path));
  renew();
  expect([after(0), after(seconds * 1000 - 100)]).toEqual([false, false]);
  renew();
  expect([after(0), after(seconds * 1000 - 100), after(200)]).toEqual([false, false, true]);
});
