import { expect, test } from 'vitest';
import { allFlags } from '../../scripts/cli/command.ts';
import { completeLine } from '../../scripts/cli/completion/shells.ts';
import { suggestNext } from '../../scripts/cli/completion/suggest.ts';
import { SUMMARIES } from '../../scripts/cli/summaries.ts';
import { quote } from '../../scripts/shell/quote.mjs';
import { needProgram, ODD_NAMES, oddRole, userEnv } from '../support/shells.ts';
import { AGENTS, CONFIG, LAUNCHER, makeWorld, runProgram, TRUSTED } from '../support/world.ts';

const offered = async (...words) => {
  const suggestion = await suggestNext(words);
  return Array.isArray(suggestion) ? suggestion.map(({ word }) => word) : suggestion;
};

function worldOfRoles() {
  return makeWorld({
    ...Object.fromEntries(ODD_NAMES.map((name, index) => [`${AGENTS}/${index}.toml`, oddRole(name)])),
    [CONFIG]: TRUSTED,
    'home/.codex/work.config.toml': '[agents.worker-bee]\ndescription = "Works"\n',
    'project/my notes.yaml': '',
    'project/sub folder/.codex/agents/a.toml': oddRole('nested'),
  });
}

test('offers every command, action and flag of the tables', async () => {
  expect(await offered('')).toEqual(Object.keys(SUMMARIES));
  for (const name of Object.keys(SUMMARIES)) {
    const { command } = await import(`../../scripts/cli/commands/${name}.ts`);
    for (const each of command.actions ?? [command]) {
      const words = [name, each.action?.word].filter(Boolean);
      expect(await offered(...words.slice(0, -1), '')).toContain(words.at(-1));
      expect(await offered(...words, '--')).toEqual(Object.keys(allFlags(each)).map((flag) => `--${flag}`));
    }
  }
});

test.each([
  [
    ['setup', '--scope', ''],
    ['global', 'project'],
  ],
  [
    ['setup', '--scope=p'],
    ['--scope=global', '--scope=project'],
  ],
  [['create', '--template', ''], expect.arrayContaining(['minimal'])],
  [['create', '--network-access', '--'], expect.arrayContaining(['--scope'])],
  [['create', '--description', ''], []],
  [
    ['completion', 'zsh', '--json', ''],
    ['--codex', '--codex-version', '--help'],
  ],
  [['list', '--path', ''], 'folders'],
  [['import', 'a', ''], 'files'],
  [['lineup', ''], expect.arrayContaining(['multi-axis-review'])],
  [['run', 'scout', ''], []],
  [['show', '--path', '/no/such/folder', ''], []],
  [['constructor', ''], []],
])('after %j', async (words, expected) => {
  expect(await offered(...words)).toEqual(expected);
});

test("PowerShell's answer is quoted, and its line is read with its own escapes", async () => {
  const world = worldOfRoles();
  const env = { ...world.env, ROLECAST_LINE: 'rolecast show --path C:\\no --path . plan` ' };
  expect((await world.run(['completion', 'powershell'], { env })).stdout).toBe(
    'words\n"Plan Critic"\tPlan Critic\tHelps: a lot\n',
  );
  expect(await completeLine('powershell', "rolecast handoff 'C:\\My ")).toEqual(['files']);
});

test('an unknown shell is wrong usage, and --json has the script', async () => {
  const world = makeWorld();
  expect(await world.json(['completion', 'tcsh'])).toMatchObject({ exitCode: 2 });
  expect(await world.json(['completion', '/bin/zsh'])).toMatchObject({
    shell: 'zsh',
    script: expect.stringMatching(/^#compdef/),
  });
});

/** What is typed before Tab and Enter, and the last argument that the command then gets. */
const TYPED = [
  ['valid', 'validate-role'],
  ['crew appr', 'approve'],
  ['setup --enf', '--enforce'],
  ['setup --scope=p', '--scope=project'],
  ['show Pl', 'Plan Critic'],
  ['show Plan\\ C', 'Plan Critic'],
  ['show "Plan C', 'Plan Critic'],
  ["prove x 'C#", 'C# Helper'],
  ['run Bo', "Bob's $HOME & `id`"],
  ['remove a:', 'a:b=c'],
  ['validate-role --role-name sa', 'say "hi"!'],
  ['show x', 'x\\y*'],
  ['show 审', '审查 员'],
  ['show --profile work wo', 'worker-bee'],
  ['show --path "sub folder" ne', 'nested'],
  ['handoff my', 'my notes.yaml'],
  ['run --handoff=my', '--handoff=my notes.yaml'],
];
const RECORD = `rolecast() { for last; do :; done; printf '%s\\n' "$last" >> ../got; }`;
const SESSIONS = {
  bash: ['--norc', RECORD, (program) => `eval "$(${program} completion bash)"`],
  zsh: ['-f', `${RECORD}; autoload -Uz compinit; compinit -uD`, (program) => `eval "$(${program} completion zsh)"`],
  fish: [
    '--no-config',
    `function rolecast; printf '%s\\n' $argv[-1] >> ../got; end`,
    (program) => `${program} completion fish | source`,
  ],
};

test.for(Object.keys(SESSIONS))('in a real %s, Tab gives the command each word as it is', async (name, { skip }) => {
  skip(process.platform !== 'linux', "It needs util-linux's script for a terminal");
  const [shell, terminal] = [needProgram(name, skip), needProgram('script', skip)];
  const [flag, record, load] = SESSIONS[name];
  const world = worldOfRoles();
  world.write({ start: `${record}\n${load(`node ${quote(LAUNCHER, 'posix')}`)}\n` });
  const input = ['source ../start', ...TYPED.map(([keys]) => `rolecast ${keys}\t`), 'exit', ''].join('\n');
  const { stdout } = await runProgram(terminal, ['-qec', `${shell} ${flag} -i`, '/dev/null'], {
    cwd: world.place.cwd,
    env: { ...userEnv(world), TERM: 'xterm' },
    input,
    timeout: 100_000,
  });
  expect(world.read('got').trimEnd().split('\n'), stdout).toEqual(TYPED.map(([, word]) => word));
});
