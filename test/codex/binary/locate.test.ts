import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { locateBinary } from '../../../scripts/codex/binary/locate.ts';
import { create } from '../../support/flags.ts';
import { makeWorld } from '../../support/world.ts';

const PACKAGE = 'npm/node_modules/@openai/codex';
const windows = (world) => ({ platform: 'win32', arch: 'x64', searchPath: world.path('npm') });

test('on Windows, codex.cmd leads to the native program with no shell', () => {
  const native = `${PACKAGE}/node_modules/@openai/codex-win32-x64/vendor/x86_64-pc-windows-msvc/bin/codex.exe`;
  const world = makeWorld({ 'npm/codex.cmd': '', [`${PACKAGE}/bin/codex.js`]: '', [native]: '' });
  expect(locateBinary('codex', windows(world))).toEqual({ program: world.path(native), leadingArgs: [] });
});

test('with no native program in sight, Node runs the wrapper', () => {
  const world = makeWorld({ 'npm/codex.cmd': '', [`${PACKAGE}/bin/codex.js`]: '' });
  expect(locateBinary('codex', windows(world))).toEqual({
    program: process.execPath,
    leadingArgs: [world.path(`${PACKAGE}/bin/codex.js`)],
  });
});

test('with no Codex, the newest measured version is assumed and said; a named one must exist', async () => {
  const world = makeWorld();
  const env = { ...world.env, ROLECAST_CODEX: '', PATH: '' };
  expect(await world.json(create(), { env })).toMatchObject({ ok: true, codes: ['codex-assumed'] });
  expect(await world.json(create({ codex: './nowhere' }))).toMatchObject({ exitCode: 1, codes: ['codex-not-found'] });
});

test.skipIf(process.platform === 'win32')(
  'a shim is asked every time, since the Codex behind it can change',
  async () => {
    const world = makeWorld({ 'bin/codex': '#!/bin/sh\necho "codex-cli $SHIMMED"\n' });
    chmodSync(world.path('bin/codex'), 0o755);
    const codes = async (version) =>
      (
        await world.json(create({ codex: '../bin/codex', 'dry-run': true }), {
          env: { ...world.env, SHIMMED: version },
        })
      ).codes;
    expect([await codes('0.160.0'), await codes('0.999.0')]).toEqual([[], ['codex-unmeasured']]);
  },
);
