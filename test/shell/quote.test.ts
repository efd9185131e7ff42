import fc from 'fast-check';
import { expect, test } from 'vitest';
import { printable } from '../../scripts/cli/output/terminal.ts';
import { linkScript } from '../../scripts/shell/link-script.ts';
import { guessShell, quote } from '../../scripts/shell/quote.mjs';
import { needProgram, ODD_NAMES, paste, SHELLS } from '../support/shells.ts';
import { makeWorld } from '../support/world.ts';

const unit = fc.constantFrom(...'ab1 \'"\\$`!%&|;<>(){}[]*?~#=^@,-é审“‘\n\t\r\x1b\u202e');
const TEXTS = [...ODD_NAMES, '', ...fc.sample(fc.string({ unit, maxLength: 6 }), { seed: 14, numRuns: 400 })];

test.for(SHELLS)('%s reads a quoted text back, as our output shows it', async (name, { skip }) => {
  const line = printable(`printf '%s\\0' ${TEXTS.map((text) => quote(text, 'posix')).join(' ')}`);
  const { stdout, stderr } = await paste(needProgram(name, skip), line, makeWorld());
  expect(stderr).toBe('');
  expect(stdout.split('\0').slice(0, -1)).toEqual(TEXTS);
});

test.each([
  ['scout', 'scout', 'scout'],
  ['--role-name', '--role-name', '--role-name'],
  ['C:\\tools\\x.mjs', 'C:\\tools\\x.mjs', 'C:\\tools\\x.mjs'],
  ['C:\\My Files\\x.mjs', '"C:\\My Files\\x.mjs"', '"C:\\My Files\\x.mjs"'],
  ['R&D, @home', '"R&D, @home"', '"R&D, @home"'],
  ['-a.b', '"-a.b"', '"-a.b"'],
  ["Bob's $x", "'Bob''s $x'", '"Bob\'s $x"'],
  ['%PATH%', "'%PATH%'", '""%"PATH"%""'],
  ['C:\\My Files\\', "'C:\\My Files\\'", '"C:\\My Files\\\\"'],
  ['say "hi"', `'say "hi"'`, '"say ""hi"""'],
])('%s is spelt for PowerShell and cmd.exe', (text, powershell, cmd) => {
  expect([quote(text, 'powershell'), quote(text, 'cmd')]).toEqual([powershell, cmd]);
});

test.each([
  ['linux', {}, 'posix'],
  ['darwin', { PSModulePath: '/usr/local/share/powershell/Modules' }, 'powershell'],
  ['win32', { MSYSTEM: 'MINGW64' }, 'posix'],
  ['win32', { PROMPT: '$P$G', PSModulePath: 'C:\\Program Files\\WindowsPowerShell\\Modules' }, 'cmd'],
  ['win32', { PROMPT: '$P$G', PSModulePath: 'C:\\Users\\me\\Documents\\PowerShell\\Modules' }, 'powershell'],
  ['win32', {}, 'powershell'],
])('on %s with %j the shell is %s', (platform, env, shell) => {
  expect(guessShell(env, platform)).toBe(shell);
});

test("the .cmd keeps the user's name out, and changes the code page only for another path that needs it", () => {
  const script = (launcher) => linkScript('C:\\node\\node.exe', launcher, 'win32', 'C:\\Users\\李');
  expect(script('C:\\Users\\李\\100%\\r.mjs')).toMatch(/^[ -~\r\n]*" "%USERPROFILE%\\100%%\\r\.mjs" %\*\r\n$/);
  expect(script('C:\\Users\\李\\r.mjs')).not.toContain('chcp');
  expect(script('D:\\工具\\r.mjs')).toContain('chcp 65001');
});
