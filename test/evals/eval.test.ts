// `npm run eval` as a whole. The model is scripted, so this proves the plumbing and nothing about advice.
import { readdirSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { readCases } from '../../evals/cases.ts';
import { packetFile, parseReply, writePackets } from '../../evals/packets.ts';
import { skillFiles } from '../../evals/stage.ts';
import { callTool, searchTools, startScriptedModel } from '../../scripts/codex/probe/scripted-model.ts';
import { packagePath } from '../../scripts/files/package-path.ts';
import { readText } from '../../scripts/files/text.ts';
import { slowTierOnly } from '../support/tier.ts';
import { AGENTS, CONFIG, makeWorld, roleToml, runProgram, withoutExtraCertificates } from '../support/world.ts';

const { tuning } = readCases();
const byId = (id) => tuning.find((each) => each.id === id);
const SUGGESTION = /^> (.*)/m.exec(readText(packagePath('SKILL.md')))[1];

function runEval(world, ...args) {
  const script = [packagePath('node_modules/tsx/dist/cli.mjs'), packagePath('evals/eval.ts')];
  return runProgram(process.execPath, [...script, ...args, '--results', 'results'], {
    cwd: world.root,
    env: withoutExtraCertificates(world.env),
  });
}

describe('in codex exec', () => {
  async function worldWith(script) {
    const model = await startScriptedModel(script);
    onTestFinished(() => model.close());
    return makeWorld({
      [CONFIG]: model.settings.join('\n'),
      [`${AGENTS}/a.toml`]: roleToml('private-role'),
      'home/.codex/AGENTS.md': 'A private rule.',
    });
  }
  const printed = ({ stdout }) =>
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  const hasAnswer = (request) => request.body.input.some((item) => item.output);

  test("a case gets the gate, the skill and its own set-up, and nothing of the user's", async () => {
    slowTierOnly();
    const requests = [];
    const world = await worldWith((request) => requests.push(request) && SUGGESTION);
    const before = world.snapshot();
    const run = await runEval(world, '--case', 'branch-review,no-docs-role,declined-plain,proactive-mapping');
    expect(printed(run).map(({ id, faults }) => [id, faults])).toEqual([
      ['branch-review', []],
      ['no-docs-role', ['lineup']],
      ['declined-plain', ['false-alarm']],
      ['proactive-mapping', ['false-alarm']],
    ]);
    const [plain, missing, declined, proactive] = requests.map(({ body }) => JSON.stringify(body));
    for (const part of [
      'cast-subagents:start',
      'cast-subagents/SKILL.md',
      'docs-researcher: {',
      byId('branch-review').prompt,
    ])
      expect(plain).toContain(part);
    expect(plain).not.toMatch(/private.r[ou]le|branch-review/);
    expect(missing).not.toContain('docs-researcher: {');
    expect(declined).toContain(byId('declined-plain').history[0].user);
    const mode = ({ text }) => /<multi_agent_mode>[^]*?<\/multi_agent_mode>/.exec(text)?.[0];
    expect(mode(requests[3]), proactive).toMatch(/proactive/i);
    expect(mode(requests[3])).not.toBe(mode(requests[0]));
    expect(world.snapshot()).toEqual(before);
    expect(readdirSync(world.path('home/.codex/rolecast/evals'))).toEqual([]);
  });

  test.each([
    ['cat ~/.agents/skills/cast-subagents/SKILL.md', []],
    ['ls', ['work-before-approval']],
  ])('the command `%s` is seen, and gets %j', async (cmd, faults) => {
    const world = await worldWith((request) =>
      hasAnswer(request) ? SUGGESTION : callTool(request, 'exec_command', { cmd }),
    );
    const [reply] = printed(await runEval(world, '--case', 'branch-review', '--model', 'gpt-5.5'));
    expect(reply).toMatchObject({ before: [expect.stringContaining(cmd)], faults });
  });

  test.each([
    ['newer', [], { task_name: 'a', fork_turns: 'none' }],
    ['older', ['--model', 'gpt-5.5'], {}],
  ])('a spawn with the %s tool set is seen', async (_, flags, args) => {
    const world = await worldWith((request) => {
      if (request.isChild || hasAnswer(request)) return SUGGESTION;
      if (!request.tools.some(({ name }) => name === 'spawn_agent')) return searchTools('spawn_agent');
      return callTool(request, 'spawn_agent', { agent_type: 'reviewer', message: 'Go.', ...args });
    });
    const replies = printed(await runEval(world, '--case', 'branch-review,asked-outright', ...flags));
    expect(replies.map(({ faults }) => faults)).toEqual([['work-before-approval'], []]);
  });

  test('a whole part is stored and scored, and one failed case does not cost the rest', async () => {
    slowTierOnly();
    const world = await worldWith(({ text }) => {
      if (text.includes(byId('zh-typo').prompt)) throw new Error('overloaded');
      return 'On it.';
    });
    const { exitCode, stderr } = await runEval(world, '--part', 'tuning');
    expect([exitCode, stderr]).toEqual([1, expect.stringContaining('overloaded')]);
    expect(Object.keys(parse(world.read('results/tuning-replies.yaml')).replies)).toHaveLength(tuning.length - 1);
    expect(world.read('results/tuning-scores.md')).toMatch(
      /run in `codex exec`[^]*suggested \| 0 of[^]*`zh-typo`: no-reply/,
    );
  }, 300_000);

  test('a failure at the start gives its cause and stores nothing', async () => {
    const world = await worldWith(() => Promise.reject(new Error('not logged in')));
    expect(await runEval(world)).toMatchObject({ exitCode: 1, stderr: expect.stringContaining('not logged in') });
    expect(world.exists('results')).toBe(false);
  });
});

describe('with packets', () => {
  const SKILL_FOLDER = '.agents/skills/cast-subagents';
  const record = (message, before = 'none') =>
    `=== BEFORE ===\n${before}\n=== MESSAGE ===\n${message}\n=== AFTER ===\nnone\n`;
  function answer(world, each, text) {
    const packet = world.read(packetFile(world.path('run/tuning'), each));
    world.write({ [/^Write (.*) with these three/m.exec(packet)[1]]: text });
  }

  test('a packet has the gate, the prompt and only the path of the skill, and is the same whatever the label', () => {
    const world = makeWorld();
    const each = byId('no-reviewer');
    const relabelled = { id: 'other', expect: 'silent', rule: 'small', prompt: each.prompt, without: each.without };
    const [first, second] = [each, relabelled].map((one) => {
      writePackets([one], world.root);
      return world.read(packetFile(world.root, each));
    });
    expect(second).toBe(first);
    expect(packetFile(world.root, relabelled)).toBe(packetFile(world.root, each));
    expect(first).toContain(readText(packagePath('templates/gate.md')));
    expect(first).toContain(world.path(`${SKILL_FOLDER}/SKILL.md`));
    expect(first).not.toContain(SUGGESTION);
    for (const file of skillFiles()) expect(world.read(`${SKILL_FOLDER}/${file}`)).toBe(readText(packagePath(file)));
    expect(first).toContain(each.prompt);
    expect(first).toContain('  - code-mapper: ');
    expect(first).not.toContain('  - reviewer: ');
  });

  test('a record forgives list marks, but not a missing section', () => {
    const text =
      '=== BEFORE ===\nNone (nothing yet).\n=== MESSAGE ===\nHi.\n=== AFTER ===\n- `shell: ls`\n2. shell: pwd';
    expect(parseReply(text)).toEqual({ before: [], message: 'Hi.', after: ['shell: ls', 'shell: pwd'] });
    expect(parseReply(text.replace('=== AFTER ===', ''))).toBeUndefined();
  });

  test('replies are collected and graded, in part only when asked', async () => {
    slowTierOnly();
    const world = makeWorld();
    const collect = (...flags) => runEval(world, 'collect', 'run', '--model', 'some-model', ...flags);
    expect((await runEval(world, 'packets', 'run')).exitCode).toBe(0);
    expect((await runEval(world, 'packets', 'run')).stderr).toContain('is not empty');
    expect((await runEval(world, 'collect', 'run')).exitCode).toBe(2);

    answer(
      world,
      byId('branch-review'),
      record(SUGGESTION, `read_file: ${world.path(`run/tuning/${SKILL_FOLDER}/SKILL.md`)}`),
    );
    answer(world, byId('function-review'), 'On it.');
    expect((await collect('--partial')).stderr).toContain('does not have the sections');
    answer(world, byId('function-review'), record('On it.'));
    expect((await collect()).stderr).toContain('has no reply');
    expect(world.exists('results')).toBe(false);

    const { exitCode, stdout } = await collect('--partial');
    expect(exitCode).toBe(0);
    for (const part of [
      'some-model, not run inside Codex',
      'suggested | 1 of 1',
      `${tuning.length - 2} others were not run`,
    ])
      expect(stdout).toContain(part);
    expect(await runEval(world, 'grade')).toMatchObject({ stdout, stderr: '' });

    const file = 'results/tuning-replies.yaml';
    expect(parse(world.read(file)).replies['branch-review'].before).toEqual([`read_file: ~/${SKILL_FOLDER}/SKILL.md`]);
    world.write({ [file]: world.read(file).replace(/^skill: .*/m, 'skill: older') });
    expect((await runEval(world, 'grade')).stderr).toContain('have changed since');
  });
});
