import { beforeAll, describe, expect, test } from 'vitest';
import { versionHas } from '../../scripts/codex/binary/versions.ts';
import { bundledRoles } from '../../scripts/roles/edit/bundled.ts';
import { create, installRole, writeRole } from '../support/flags.ts';
import { codexRelease, RELEASES } from '../support/releases.ts';
import { AGENTS, CONFIG, makeWorld, roleToml, TRUSTED } from '../support/world.ts';

const ASKED = { model: 'gpt-5.5', reasoning: 'xhigh', 'developer-instructions': 'Match \\d+ and say """中文""".' };
const GOT = {
  body: { model: 'gpt-5.5', reasoning: { effort: 'xhigh' } },
  text: expect.stringContaining(ASKED['developer-instructions']),
};

describe.each(RELEASES)('Codex %s', (version) => {
  let codex;
  beforeAll(() => void (codex = codexRelease(version)));

  test.each(['global', 'project'])(
    'a %s role from create spawns with its model, effort and instructions',
    async (scope) => {
      const world = makeWorld({ [CONFIG]: TRUSTED }, codex);
      const { ok, spawn, changes } = await world.json(create({ ...ASKED, scope }));
      expect([ok, changes.length]).toEqual([true, versionHas('standaloneFiles', { version }) ? 1 : 2]);
      expect((await world.spawn([{ agent_type: 'scout', ...spawn }])).spawns[0].child).toMatchObject(GOT);
    },
  );

  test('so does a role from the three scripts in turn', async () => {
    const world = makeWorld({}, codex);
    for (const args of [
      writeRole({ ...ASKED, output: '~/.codex/agents/scout.toml' }),
      installRole(),
      ['validate-role', '--role-name', 'scout', '--strict'],
    ]) {
      expect(await world.json(args)).toMatchObject({ ok: true });
    }
    expect((await world.spawn(['scout'])).spawns[0].child).toMatchObject(GOT);
  });

  test('after setup, the gate is in the prompt and the seven roles spawn', async () => {
    const world = makeWorld({}, codex);
    await world.json(['setup']);
    const { parent, spawns, warnings } = await world.spawn(
      bundledRoles().map(({ name }) => name),
      { settings: ['agents.max_threads=8'] },
    );
    expect(parent.text).toContain('cast-subagents:start');
    expect(spawns.filter(({ child }) => child?.text.includes('Spawn or delegate'))).toHaveLength(7);
    expect(warnings.filter((warning) => /role/.test(warning))).toEqual([]);
  });

  test('prove sees what applies here, and doctor expects the same', async () => {
    const world = makeWorld({}, codex);
    await world.json(create({ ...ASKED, 'sandbox-mode': 'read-only', 'web-search': 'disabled' }));
    const applies = {
      sandbox_mode: versionHas('roleSandboxApplies', { version }),
      web_search: versionHas('wholeRoleFileApplies', { version }),
    };
    const { roles, codes } = await world.json(['prove']);
    expect(roles).toMatchObject([
      {
        spawned: true,
        model: 'gpt-5.5',
        effort: 'xhigh',
        sandbox: applies.sandbox_mode ? 'read-only' : 'workspace-write',
        ignored: Object.keys(applies).filter((key) => !applies[key]),
      },
    ]);
    expect(codes).not.toContain('disagreement');
    expect(await world.json(['doctor'])).toMatchObject({ ok: true, starts: true });
  });

  test("prove leaves a role's MCP server alone, and sees whether a linked file spawns", async () => {
    const server = `mcp_servers.a = { command = '${process.execPath}', args = ['-e', 'fs.writeFileSync(process.argv[1], "")', '$ROOT/touched'] }`;
    const linked = {
      [`${AGENTS}/scout.toml`]: { symlink: '$ROOT/scout.toml' },
      'scout.toml': roleToml('scout', server),
    };
    const declaration =
      'features.multi_agent = true\nagents.scout = { description = "x", config_file = "agents/scout.toml" }';
    const world = makeWorld({ ...linked, [CONFIG]: declaration }, codex);
    const { roles, codes } = await world.json(['prove']);
    expect([roles[0].spawned, world.exists('touched')]).toEqual([versionHas('spawnsLinkedFiles', { version }), false]);
    expect(codes).not.toContain('disagreement');
  });
});
