// Every input, as editors and systems save it. Handoffs and rule tables have the same test beside their own.
import { parse } from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { create } from '../support/flags.ts';
import { AGENTS, CONFIG, makeWorld, roleToml } from '../support/world.ts';

const FILE = `${AGENTS}/scout.toml`;
const SAVED = {
  'a byte-order mark': (text) => Buffer.from(`\uFEFF${text}`),
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  'no final newline': (text) => Buffer.from(text.trimEnd()),
  'UTF-16': (text) => Buffer.from(`\uFEFF${text}`.replaceAll('\n', '\r\n'), 'utf16le'),
  'big-endian UTF-16': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  'UTF-16 with no mark': (text) => Buffer.from(text, 'utf16le'),
  'Windows-1252': (text) => Buffer.from(text, 'latin1'),
};
const UNDECODABLE = { 'UTF-16 with no mark': 'not-utf-8', 'Windows-1252': 'not-utf-8' };
const CODEX_REFUSES = { ...UNDECODABLE, 'UTF-16': 'utf-16', 'big-endian UTF-16': 'utf-16' };
const PROSE = 'Be naïve.\nCite files.\n';

describe.each(Object.entries(SAVED))('with %s', (form, save) => {
  test('a config is edited with its bytes kept, or refused by name', async () => {
    const bytes = save('# café\nmodel = "gpt-5.5"\n');
    const world = makeWorld({ [CONFIG]: bytes });
    const { codes } = await world.json(create({ 'codex-version': '0.104.0' }));
    expect(codes[0]).toBe(CODEX_REFUSES[form]);
    expect(world.snapshot()[CONFIG]).toContain(bytes.toString('latin1'));
  });

  test('a role gets the verdict that Codex gives it', async () => {
    const world = makeWorld({ [FILE]: save(roleToml('scout', '# café\n')) });
    expect((await world.json(['validate-role', '--role-name', 'scout'])).codes[0]).toBe(CODEX_REFUSES[form]);
    expect((await world.spawn()).listed.includes('scout')).toBe(!CODEX_REFUSES[form]);
  });

  test('AGENTS.md gets the gate and gives it back, or is refused by name', async () => {
    const world = makeWorld({ 'home/.codex/AGENTS.md': save(PROSE) });
    const before = world.snapshot();
    expect((await world.json(['install-agents-gate'])).codes[0]).toBe(CODEX_REFUSES[form]);
    await world.json(['install-agents-gate', '--remove']);
    expect(world.snapshot()).toEqual(before);
  });

  test.each([
    [
      'an instructions file',
      '我的 笔记.txt',
      PROSE,
      create({ 'developer-instructions': undefined, 'developer-instructions-file': '我的 笔记.txt' }),
    ],
    [
      'an imported subagent',
      '我的 角色.md',
      `---\nname: scout\ndescription: x\n---\n${PROSE}`,
      ['import', '我的 角色.md'],
    ],
    ['one in an imported folder', 'in/a.md', `---\nname: scout\ndescription: x\n---\n${PROSE}`, ['import', 'in']],
    [
      'an imported role',
      '我的 角色.toml',
      roleToml().replace('"Cite files."', `"""\n${PROSE}"""`),
      ['import', '我的 角色.toml'],
    ],
  ])('%s gives the same text, or is refused by name', async (_, file, text, args) => {
    const world = makeWorld({ [`project/${file}`]: save(text) });
    const { codes } = await world.json(args);
    const got =
      codes[0] ??
      parse(world.read(FILE).replace(/^\uFEFF/, ''))
        .developer_instructions.replaceAll('\r', '')
        .trim();
    expect(got).toBe(UNDECODABLE[form] ?? PROSE.trim());
  });
});

test('curly quotes are named as the cause', async () => {
  const world = makeWorld({ [FILE]: roleToml('scout', 'model = “gpt-5.5”') });
  const [finding] = (await world.json(['doctor'])).findings;
  expect(finding).toMatchObject({ code: 'invalid-toml', line: 4, hint: expect.stringContaining('curly quotes') });
});

test('a home and a project with spaces and Chinese in their paths work through to a spawn', async () => {
  const world = makeWorld({
    '我的 项目/.git/HEAD': '',
    '用户 home/config.toml': `[projects.'$ROOT/我的 项目']\ntrust_level = "trusted"`,
  });
  world.env.CODEX_HOME = world.path('用户 home');
  world.place.cwd = world.path('我的 项目');
  expect((await world.json(create({ scope: ' Project ', reasoning: 'High', 'sandbox-mode': 'Read-Only' }))).ok).toBe(
    true,
  );
  expect((await world.json(['prove'])).roles).toMatchObject([{ spawned: true, effort: 'high' }]);
});
