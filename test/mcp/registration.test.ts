import fc from 'fast-check';
import { parse } from 'smol-toml';
import { expect, test } from 'vitest';
import { measuredCodex } from '../../scripts/codex/binary/installation.ts';
import { NEWEST_MEASURED } from '../../scripts/codex/binary/versions.ts';
import { loadConfig } from '../../scripts/codex/loader/load-config.ts';
import { Draft } from '../../scripts/files/change/draft.ts';
import {
  draftRegistration,
  draftRegistrationRemoval,
  editableFindings,
  isRegistered,
} from '../../scripts/mcp/registration.ts';
import { configText, SEEDED } from '../support/generate.ts';
import { MCP_SERVER, mcpTable } from '../support/mcp-server.ts';
import { CONFIG, LAUNCHER, makeWorld, skillMd, TRUSTED } from '../support/world.ts';

const ENFORCE = ['setup', '--enforce', '--no-roles'];
const SKILL = { 'home/.agents/skills/cast-subagents/SKILL.md': skillMd('cast-subagents') };
const entryOf = (world) => parse(world.read(CONFIG)).mcp_servers.rolecast;
/** The checkout may itself lie in a temporary folder. */
const doctorCodes = async (world) => (await world.json(['doctor'])).codes.filter((code) => code !== 'editable-server');

test('the entry goes in and out of any config without the loss of a byte', () => {
  const world = makeWorld();
  fc.assert(
    fc.property(configText, (text) => {
      world.write({ [CONFIG]: text });
      const target = { place: world.place, scope: 'global', codex: measuredCodex(NEWEST_MEASURED), draft: new Draft() };
      draftRegistration(target);
      expect(isRegistered(target)).toBe(true);
      draftRegistrationRemoval(target);
      expect(target.draft.changes()).toEqual([]);
    }),
    { ...SEEDED, numRuns: 100 },
  );
});

test.each([['undo'], ['setup', '--remove']])(
  '%s takes back the entry, and a config that was made for it',
  async (...args) => {
    const world = makeWorld(SKILL);
    const before = world.snapshot();
    await world.run(ENFORCE);
    expect(await doctorCodes(world)).toEqual([]);
    expect((await world.json(ENFORCE)).changes).toEqual([]);
    await world.run(args);
    expect(world.snapshot()).toEqual(before);
  },
);

test("it is opt-in, and never goes into a project's config", async () => {
  const world = makeWorld(SKILL);
  await world.run(['setup']);
  expect(world.exists(CONFIG)).toBe(false);
  await world.run([...ENFORCE, '--scope', 'project']);
  await world.run(['setup', '--remove', '--scope', 'project']);
  expect([entryOf(world).args, world.exists('project/.codex/config.toml')]).toEqual([[LAUNCHER, 'mcp'], false]);
});

test('another server of that name is neither replaced, removed nor started', async () => {
  const theirs = mcpTable('rolecast', 'probe');
  const world = makeWorld({ ...SKILL, 'mcp.cjs': MCP_SERVER, [CONFIG]: theirs });
  const before = world.read(CONFIG);
  expect(await world.json(ENFORCE)).toMatchObject({ exitCode: 1, codes: ['server-name-taken'] });
  await world.run(['setup', '--remove']);
  expect([world.read(CONFIG), await doctorCodes(world), world.exists('started-probe')]).toEqual([
    before,
    ['gate-missing', 'server-not-ours'],
    false,
  ]);
});

test("a Node that has moved and a provider's new variable are diagnosed, and setup keeps the user's own settings", async () => {
  const world = makeWorld(SKILL);
  await world.run(ENFORCE);
  const edit = (from, to) => world.write({ [CONFIG]: world.read(CONFIG).replace(from, to) });
  const cause = async () =>
    (await world.json(['doctor'])).findings.find(({ code }) => code === 'server-broken')?.message;
  edit('"mcp"]', '"mcp", "--max-active", "none"]');
  expect(await cause()).toContain('--max-active cannot be');
  edit('"none"', '"2"');
  edit(/$/, '\n[model_providers.firm]\nname = "firm"\nenv_key = "FIRM_KEY"\n');
  expect(await cause()).toContain('FIRM_KEY');
  edit(/command = .*/, "command = '$ROOT/v18/node'");
  expect(await cause()).toContain('Node is no longer at');
  await world.run(ENFORCE);
  expect([await cause(), entryOf(world).args.slice(1)]).toEqual([undefined, ['mcp', '--max-active', '2']]);
});

test('a project that changes the entry is named, and its program is not started', async () => {
  const world = makeWorld({
    ...SKILL,
    [CONFIG]: TRUSTED,
    'project/.codex/config.toml': 'mcp_servers.rolecast.env.NODE_OPTIONS = "--require ./x.cjs"',
  });
  await world.run(ENFORCE);
  expect(await doctorCodes(world)).toEqual(['server-not-ours']);
});

test('our folder is named where a sandboxed agent could edit it', () => {
  const world = makeWorld({ [CONFIG]: `sandbox_workspace_write.writable_roots = ['$ROOT/shared']` });
  const loaded = loadConfig(world.place, measuredCodex(NEWEST_MEASURED));
  const folders = [
    'project/vendor/rolecast',
    'shared/rolecast',
    'project/.agents/skills/a',
    'home/.agents/skills/a',
  ].map((each) => world.path(each));
  expect(editableFindings(loaded, folders).map(({ file }) => file)).toEqual(folders.slice(0, 2));
});

test('a clone among the skills is not taken for a project, unless the user has trusted it as one', () => {
  const clone = 'home/.agents/skills/cast-subagents';
  const world = makeWorld({ [`${clone}/.git/HEAD`]: 'ref: refs/heads/main\n' });
  const warnings = () =>
    editableFindings(loadConfig({ ...world.place, cwd: world.path(clone) }, measuredCodex(NEWEST_MEASURED)), [
      world.path(clone),
    ]);
  expect(warnings()).toEqual([]);
  world.write({ [CONFIG]: `[projects.'$ROOT/${clone}']\ntrust_level = "trusted"` });
  expect(warnings()).toHaveLength(1);
});

test('too old a Codex is refused', async () => {
  expect((await makeWorld().json([...ENFORCE, '--codex-version', '0.144.6'])).codes).toEqual(['codex-too-old']);
});
