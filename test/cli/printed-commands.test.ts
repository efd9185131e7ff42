// Every command that we print runs when it is pasted.
import { chmodSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { allFlags } from '../../scripts/cli/command.ts';
import { Arguments } from '../../scripts/cli/input/arguments.ts';
import { SUMMARIES } from '../../scripts/cli/summaries.ts';
import { commandLine, setHintContext } from '../../scripts/shell/command-line.ts';
import { handoffYaml } from '../advisor/support.ts';
import { calling, enforcedStage } from '../mcp/support.ts';
import { SOURCES, sourceText } from '../support/repository.ts';
import { installCopy, needProgram, ODD_NAMES, oddRole, paste, SHELLS, userEnv } from '../support/shells.ts';
import { makeStage } from '../support/stage.ts';
import { AGENTS, CONFIG, LAUNCHER, makeWorld, roleToml, runProgram, TRUSTED, WINDOWS } from '../support/world.ts';

const NAMES = Object.keys(SUMMARIES).join('|');
const CODE = SOURCES.filter((file) => /^scripts\/.*\.(ts|mjs)$/.test(file)).map((file) => ({
  file,
  text: sourceText(file).replace(/^\s*(\/\/|\/?\*).*$/gm, ''),
}));

/** Our program and a command; or, in backticks, a command with a flag or an action. */
const BARE = RegExp(`\\brolecast(\\.mjs)? (--|COMMAND|\\$\\{|(${NAMES})\\b)|\`((${NAMES}) --|crew [a-z]+)`, 'g');

test('no source spells a command by hand: use commandLine or inlineCommand', () => {
  for (const sample of ['Run `rolecast undo`.', 'rolecast --help', 'see `setup --enforce`', '`crew wait`'])
    expect(sample).toMatch(BARE);
  expect(CODE.flatMap(({ file, text }) => text.match(BARE)?.map((found) => `${file}: ${found}`) ?? [])).toEqual([]);
});

test('each command in a hint is constant text, and takes its own flags and those that are repeated', async () => {
  const calls = CODE.filter(({ file }) => !/shell\/command-line|import\/programs/.test(file)).flatMap(({ text }) =>
    [...text.matchAll(/\b(?:commandLine|inlineCommand)\(\s*('[^']*'|[^,)]*)/g)].map(([, first]) => first),
  );
  expect(calls.filter((first) => !first.startsWith("'"))).toEqual(['command.example']);
  const flags = { path: '/p', profile: 'w', codex: 'c', 'codex-version': '1.2.3', 'allow-outside': true };
  setHintContext({ flags, program: 'program' });
  onTestFinished(() => setHintContext({ flags: {}, program: undefined }));
  const texts = new Set(calls.flatMap((first) => /^'([a-z].*)'$/.exec(first)?.[1] ?? []));
  expect(texts.size).toBeGreaterThan(30);
  for (const text of texts) {
    const [, name, ...rest] = commandLine(text).split(' ');
    const { command } = await import(`../../scripts/cli/commands/${name}.ts`);
    const chosen = command.actions?.find(({ action }) => action.word === rest[0]) ?? command;
    expect(chosen.actions, text).toBeUndefined();
    const args = new Arguments(rest, allFlags(chosen));
    expect(args.has('profile'), text).toBe('profile' in chosen.flags && !args.has('help'));
  }
});

/** The commands in a text: each in backticks, or else up to the end of its line. */
function commandsIn(text) {
  const start = String.raw`(?:(?:node|[~/]\S*node) ["'~/][^\n\`]*?rolecast\.mjs["']?|rolecast) (?:${NAMES}|--help)`;
  const pattern = RegExp(`(?<=\`)${start}[^\`\n]*|(?<=: |^  )${start}.*`, 'gm');
  return text.match(pattern) ?? [];
}

/** Runs rolecast as a user would, and gives the printed command that matches. */
async function printed(world, args, wanted, { launcher = LAUNCHER, env = userEnv(world), cwd = world.place.cwd } = {}) {
  const { stdout, stderr } = await runProgram(process.execPath, [launcher, ...args], { cwd, env });
  const found = commandsIn(`${stdout}\n${stderr}`).find((line) => wanted.test(line));
  expect(found, stdout + stderr).toBeDefined();
  return found;
}

describe.skipIf(WINDOWS)('however rolecast is installed', () => {
  const link = (target) => ({ symlink: `$ROOT/${target}/scripts/rolecast.mjs` });
  const SKILL = 'home/.agents/skills/cast-subagents';
  const GLOBAL = 'prefix/lib/node_modules/rolecast';
  const LOCAL = 'project/node_modules/rolecast';
  const NPX = 'home/.npm/_npx/1f/node_modules/rolecast';

  test.for([
    ['as a skill', SKILL, {}, /^node ~\/\.agents\/\S+ undo$/],
    ['in a folder with spaces and signs', "home/my tools/it's $here", {}, /^node '/],
    ['globally', GLOBAL, { 'prefix/bin/rolecast': link(GLOBAL) }, /^rolecast undo$/],
    ['locally, and run by npx', LOCAL, { 'project/node_modules/.bin/rolecast': link(LOCAL) }, /^node \//],
    ["in npx's cache", NPX, { 'project/node_modules/.bin/rolecast': link(NPX) }, /^node ~/],
    ['behind another rolecast', SKILL, { 'prefix/bin/rolecast': '#!/bin/sh\nexit 9\n' }, /^node ~/],
    ['with another Node on PATH', SKILL, { 'prefix/bin/node': '#!/bin/sh\nexit 9\n' }, /^\/\S+ ~/],
  ])('%s, the hint that ends setup runs from any folder', async ([, folder, files, form]) => {
    const world = makeWorld(files);
    const launcher = installCopy(world, folder);
    for (const file of Object.keys(files)) chmodSync(world.path(file), 0o755);
    const env = userEnv(world, 'project/node_modules/.bin', 'prefix/bin');
    const undo = await printed(world, ['setup', '--no-roles'], / undo$/, { launcher, env });
    expect(undo).toMatch(form);
    expect(world.exists('home/.codex/AGENTS.md')).toBe(true);
    await paste('sh', undo, world, { env: userEnv(world, 'prefix/bin'), cwd: world.root });
    expect(world.exists('home/.codex/AGENTS.md')).toBe(false);
  });
});

test.for(SHELLS)(
  'in %s, a hint names an odd role as it is, and a usage line and an example run',
  async (name, { skip }) => {
    const shell = needProgram(name, skip);
    const names = [ODD_NAMES.join(' '), '-x'];
    const world = makeWorld(
      Object.fromEntries(names.map((each, index) => [`${AGENTS}/${index}.toml`, oddRole(each, 'slip = 1')])),
    );
    for (const each of names) {
      const hint = await printed(world, ['run', '--', each, 'Go.'], / validate-role /);
      expect((await paste(shell, hint, world)).stdout).toContain(`\n${each} is not valid`);
    }
    const launcher = installCopy(world, 'my tools');
    const usage = await printed(world, ['list', '--help'], /\[flags\]$/, { launcher });
    const example = await printed(world, ['list', '--help'], / list$/, { launcher });
    expect(usage).toBe(`${example} [flags]`);
    expect((await paste(shell, example, world)).stdout).toMatch(/^NAME/);
  },
);

describe.skipIf(WINDOWS)('a hint does what it says, from another folder', () => {
  const ROLES = 'project/.codex/agents';
  const IN_PROJECT = ['--scope', 'project', '--path', 'project'];
  const STALE_GATE = JSON.parse(sourceText('test/released/backups-1.json')).stored['home/.codex/AGENTS.md'].replace(
    /(cast-subagents:start.*\n.*\n)/,
    '$1Mine.\n',
  );
  const mine = { [`${ROLES}/reviewer.toml`]: roleToml('reviewer') };

  test.for([
    [
      'setup --remove',
      {},
      ['setup', '--enforce', '--link', ...IN_PROJECT],
      (world) =>
        !world.exists('project/AGENTS.md') &&
        !world.exists('home/.local/bin/rolecast') &&
        !world.read(CONFIG).includes('mcp'),
    ],
    [
      'install-agent-roles',
      mine,
      ['setup', ...IN_PROJECT],
      (world) => world.read(`${ROLES}/reviewer.toml`).includes('paged'),
    ],
    ['remove', mine, ['setup', '--remove', ...IN_PROJECT], (world) => !world.exists(`${ROLES}/reviewer.toml`)],
    ['remove', mine, ['remove', 'reviewer', '--path', 'project'], (world) => !world.exists(`${ROLES}/reviewer.toml`)],
    [
      'install-agents-gate',
      { 'project/AGENTS.md': STALE_GATE },
      ['doctor', '--path', 'project'],
      (world) => !world.read('project/AGENTS.md').includes('Mine.'),
    ],
    [
      'install-agents-gate',
      { 'project/AGENTS.md': STALE_GATE },
      ['setup', '--remove', ...IN_PROJECT],
      (world) => !world.read('project/AGENTS.md').includes('Mine.'),
    ],
    [
      'doctor --fix',
      { [`${ROLES}/a.toml`]: roleToml('a', 'modle = "gpt-5.5"') },
      ['doctor', '--path', 'project'],
      (world) => world.read(`${ROLES}/a.toml`).includes('model ='),
    ],
    [
      'install-role',
      { 'my role.toml': oddRole('C# Helper') },
      ['validate-role', '--role-name', 'C# Helper', '--role-config', 'my role.toml'],
      (world) => world.read(CONFIG).includes('[agents."C# Helper"]'),
    ],
    [
      'install-role',
      mine,
      ['validate-role', '--role-name', 'reviewer', '--path', 'project', '--codex-version', '0.110.0'],
      (world) => /multi_agent[^]*reviewer|reviewer[^]*multi_agent/.test(world.read('project/.codex/config.toml')),
    ],
    [
      'write-role-config',
      {},
      ['install-role', '--role-name', 'Plan Critic', '--role-config-file', 'a b.toml'],
      (world) => world.read('a b.toml').includes('Plan Critic'),
    ],
    [
      'install-agent-roles',
      { 'h.yaml': handoffYaml({ role: 'reviewer' }) },
      ['handoff', 'h.yaml'],
      (world) => world.exists(`${AGENTS}/reviewer.toml`),
    ],
    [
      'list',
      { 'home/.codex/work.config.toml': '[agents.planner]\ndescription = "Plans"\n' },
      ['show', 'planer', '--profile', 'work'],
      (_, stdout) => stdout.includes('planner'),
    ],
    ['undo --list', {}, ['undo'], (_, stdout) => stdout.includes('No changes')],
    ['--help', {}, ['setpu'], (_, stdout) => stdout.includes('Usage:')],
  ])('%s, after %$', async ([command, files, args, isDone]) => {
    const world = makeWorld({ [CONFIG]: TRUSTED, ...files });
    const hint = await printed(world, args, RegExp(`mjs\\S? ${command}( |$)`), { cwd: world.root });
    const { exitCode, stdout, stderr } = await paste('sh', hint, world, { cwd: world.path('home') });
    expect([exitCode, isDone(world, stdout)], `${hint}\n${stdout}${stderr}`).toEqual([0, true]);
  });

  test('the run that ends create, and the one that handoff offers', async () => {
    const stage = await makeStage(() => 'Found.', {
      files: { 'project/my task.yaml': handoffYaml({ role: 'Plan Critic' }) },
    });
    const create = [
      'create',
      '--scope',
      'global',
      '--role-name',
      'Plan Critic',
      '--template',
      'restricted',
      '--model',
      'inherit',
      '--reasoning',
      'inherit',
    ];
    for (const args of [create, ['handoff', 'my task.yaml']]) {
      const hint = await printed(stage, args, / run (?!--help)/);
      expect(await paste('sh', hint, stage), hint).toMatchObject({ exitCode: 0, stdout: 'Found.\n' });
    }
  });

  test("one that run_role returns, for its caller's project", async () => {
    const stage = await enforcedStage({
      parent: calling({ role: 'Plan Critic' }),
      config: `model = "gpt-5.5"\n${TRUSTED}`,
      files: { [`${ROLES}/a.toml`]: oddRole('Plan Critic', 'slip = 1') },
    });
    const [{ findings }] = await stage.converse();
    const { stdout } = await paste('sh', commandsIn(findings[0].hint)[0], stage, { cwd: stage.root });
    expect(stdout).toMatch(/slip[^]*Plan Critic is not valid/);
  });
});
