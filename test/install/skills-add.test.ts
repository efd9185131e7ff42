import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { packagePath } from '../../scripts/files/package-path.ts';
import { currentBlock } from '../../scripts/gate/block.ts';
import { bundledRoles } from '../../scripts/roles/edit/bundled.ts';
import { create } from '../support/flags.ts';
import { publishRepository } from '../support/repository.ts';
import { slowTierOnly } from '../support/tier.ts';
import { AGENTS, makeWorld, runProgram } from '../support/world.ts';

const SKILL = 'home/.agents/skills/cast-subagents';
const skillsIn = ({ parent }) => [...parent.text.matchAll(/^- (\S+): .*\(file: /gm)].map(([, name]) => name);

test(
  'from `skills add` to a Codex with our skills, gate and roles, and through an update',
  { timeout: 600_000 },
  async () => {
    slowTierOnly();
    const world = makeWorld();
    const options = { cwd: world.place.cwd, env: { ...world.env, DISABLE_TELEMETRY: '1' } };
    const url = pathToFileURL(publishRepository(world.path('repository'))).href;
    const skillsAdd = () =>
      runProgram(
        process.execPath,
        [packagePath('node_modules/skills/bin/cli.mjs'), 'add', url, '-g', '-a', 'codex', '-y'],
        options,
      );
    const rolecast = (args) =>
      runProgram(process.execPath, [world.path(`${SKILL}/scripts/rolecast.mjs`), ...args, '--json'], options);
    const codexOwn = skillsIn(await world.spawn());

    await skillsAdd();
    const setup = await rolecast(['setup']);
    expect(setup.stderr).toContain('installing its dependencies');
    expect(JSON.parse(setup.stdout)).toMatchObject({ ok: true, findings: [] });
    const watch = await world.spawn();
    expect(
      skillsIn(watch)
        .filter((name) => !codexOwn.includes(name))
        .sort(),
    ).toEqual(['cast-subagents', 'role-creator']);
    expect(watch.parent.text).toContain(currentBlock());
    expect(watch.listed).toEqual(expect.arrayContaining(bundledRoles().map(({ name }) => name)));
    expect(watch.warnings).toEqual([]);

    expect(await rolecast(create())).toMatchObject({ exitCode: 0, stderr: '' });
    await skillsAdd();
    expect([world.exists(`${SKILL}/dist`), world.exists(`${AGENTS}/scout.toml`)]).toEqual([false, true]);
    expect((await rolecast(['undo'])).exitCode).toBe(0);
    expect([world.exists(`${AGENTS}/scout.toml`), world.exists(`${AGENTS}/reviewer.toml`)]).toEqual([false, true]);
  },
);
