import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  handoffMessage,
  POLICY_RULES,
  readHandoff,
  REQUIRED_FIELDS,
  SUBAGENT_LINE,
} from '../../scripts/advisor/handoff.ts';
import { attempt } from '../../scripts/findings/findings.ts';
import { anyText, SEEDED } from '../support/generate.ts';
import { AGENTS, CONFIG, makeWorld, roleToml } from '../support/world.ts';
import { BRIEF, handoffYaml, SAVED_AS, TOOL_SETS } from './support.ts';

const read = (content) => readHandoff(makeWorld({ '交接 a.yaml': content }).path('交接 a.yaml'));
function faultsOf(content) {
  const findings = [];
  attempt(findings, () => read(content));
  return findings;
}
/** A sound handoff with this text in place of its first line, the goal. */
const withGoal = (text) => handoffYaml().replace(/.*/, () => text);

function handoffWorld(handoffs, files = {}) {
  const world = makeWorld({ [`${AGENTS}/scout.toml`]: roleToml(), ...files });
  handoffs.forEach((fields, index) =>
    world.write({ [`project/${index}.yaml`]: handoffYaml({ role: 'scout', ...fields }) }),
  );
  return { world, args: ['handoff', ...handoffs.map((_, index) => `${index}.yaml`)] };
}
function check(handoffs, files = {}, flags = []) {
  const { world, args } = handoffWorld(handoffs, files);
  return world.json([...args, ...flags]);
}

describe('reading', () => {
  test('the message marks its reader as a subagent and has every field', () => {
    const lines = handoffMessage(read(handoffYaml({ write_policy: 'Write Capable' }))).split('\n');
    expect(lines[0]).toBe(SUBAGENT_LINE);
    expect(lines.flatMap((line) => /^(\w+):/.exec(line)?.[1] ?? [])).toEqual(REQUIRED_FIELDS);
    expect(lines.find((line) => line.startsWith('write_policy'))).toMatch(/You own .*not alone.*never revert/);
  });

  test.each(Object.entries(SAVED_AS))('a file with %s reads the same', (_, save) => {
    const text = handoffYaml({ goal: '第一行\nsecond line' });
    expect(handoffMessage(read(save(text)))).toBe(handoffMessage(read(text)));
  });

  test.each([
    ['goal: 1.10', '1.10'],
    ['Goal: no', 'no'],
    ['goal: “Find it”', 'Find it'],
    ['goal: “A” or “B”', '“A” or “B”'],
    ['goal: Find it # a remark', 'Find it'],
  ])('%s is the text %s', (line, goal) => expect(read(withGoal(line)).goal).toBe(goal));

  test('any text survives as a goal', () => {
    const world = makeWorld();
    fc.assert(
      fc.property(anyText, (text) => {
        world.write({ 'a.yaml': JSON.stringify({ ...BRIEF, goal: `<${text}>` }) });
        expect(readHandoff(world.path('a.yaml')).goal).toBe(`<${text}>`);
      }),
      SEEDED,
    );
  });

  test.each(REQUIRED_FIELDS)('%s is required', (name) => {
    expect(faultsOf(handoffYaml({ [name]: undefined }))).toMatchObject([{ message: `\`${name}\` is missing.` }]);
  });

  test.each([
    ['invalid-handoff', 'Did you mean `goal`', withGoal('gaol: x')],
    ['invalid-handoff', 'is empty', withGoal('goal:')],
    ['invalid-handoff', 'drops the text', withGoal('goal: Fix bug #12')],
    ['invalid-handoff', 'drops a first word', withGoal('goal: &mut borrows are checked')],
    ['invalid-handoff', 'alias', withGoal('goal: *.ts')],
    ['invalid-handoff', 'nested mapping', withGoal('goal:\n  - Note: this')],
    ['invalid-handoff', 'curly quote', withGoal('goal: [“a, b”]')],
    ['invalid-handoff', 'Did you mean `read-only`', handoffYaml({ write_policy: 'readonly' })],
    ['invalid-handoff', 'A writer needs', handoffYaml({ write_policy: 'mixed', relevant_paths: [] })],
    ['invalid-handoff', 'one path', handoffYaml({ relevant_paths: 'src/a, src/b' })],
    ['invalid-handoff', 'characters at most', handoffYaml({ relevant_paths: ['{'.repeat(2000)] })],
    ['invalid-handoff', 'one value', handoffYaml({ role: ['a', 'b'] })],
    ['invalid-handoff', 'not a YAML mapping', ''],
    ['invalid-yaml', 'needs quoting', withGoal('goal: Note: this')],
    ['invalid-yaml', 'needs quoting', withGoal('goal: !important fix')],
    ['invalid-yaml', 'full-width colon', withGoal('goal：找错')],
    ['invalid-yaml', 'plain spaces', withGoal('goal:\n\t- a')],
    ['invalid-yaml', 'appears twice', withGoal('goal: a\ngoal: b')],
    ['invalid-yaml', 'file of its own', `${handoffYaml()}---\n${handoffYaml()}`],
    ['not-utf-8', 'legacy code page', Buffer.from(withGoal('goal: café'), 'latin1')],
    ['newer-format', 'Update rolecast', handoffYaml({ format: 2, unheard_of: 1 })],
    ['limit-exceeded', 'characters at most', withGoal(`goal: ${'x'.repeat(300_000)}`)],
    ['limit-exceeded', 'nested', withGoal(`goal: ${'['.repeat(50_000)}`)],
    ['limit-exceeded', 'nested', withGoal(`goal:\n${'- '.repeat(50_000)}x`)],
    ['limit-exceeded', 'aliases', withGoal(`goal: [&a x${', *a'.repeat(200)}]`)],
  ])('%s names the cause: %s', (code, cause, content) => {
    const [fault] = faultsOf(content);
    expect(fault.code).toBe(code);
    expect(`${fault.message} ${fault.hint}`).toContain(cause);
  });

  test("a policy may carry its own sentence, but not another policy's", () => {
    for (const [mode, rule] of Object.entries(POLICY_RULES))
      expect(read(handoffYaml({ write_policy: `${mode}. ${rule}` })).writePolicy).toBe(mode);
    expect(faultsOf(handoffYaml({ write_policy: `write-capable. ${POLICY_RULES['read-only']}` }))).toHaveLength(1);
  });

  test('every fault comes in one pass, with its line', () => {
    const faults = faultsOf(`${handoffYaml({ write_policy: 'any' })}colour: red\n`);
    expect(faults.map(({ line }) => line)).toEqual([13, 11]);
  });
});

describe('the calls', () => {
  test('have a fresh context and task names that are valid and differ', async () => {
    const { calls, codes } = await check([{}, {}, { task_name: 'API Review!' }, { task_name: '审查' }]);
    expect(calls.map(({ wave, arguments: args }) => [wave, args.agent_type, args.task_name, args.fork_turns])).toEqual([
      [1, 'scout', 'scout', 'none'],
      [1, 'scout', 'scout_2', 'none'],
      [1, 'scout', 'api_review', 'none'],
      [2, 'scout', 'task', 'none'],
    ]);
    expect(codes).toEqual(['read-only-not-enforced']);
  });

  test.each(['explore-then-fix', 'coverage-follow-up', 'option-research', 'broad-planning'])(
    'come in the waves that `lineup` gives for %s',
    async (shape) => {
      const world = makeWorld();
      await world.run(['install-agent-roles']);
      const { roles, waves } = await world.json(['lineup', shape]);
      for (const { name } of roles) world.write({ [`project/${name}`]: handoffYaml({ role: name }) });
      const args = ['handoff', ...roles.map(({ name }) => name).reverse()];
      const printed = (await world.run(args)).stdout.split(/^Wave .*/m).slice(1);
      expect(printed.map((wave) => wave.match(/(?<="agent_type":")[^"]+/g).sort())).toEqual(
        waves.map((wave) => wave.sort()),
      );
      expect((await world.json(args)).codes).toEqual(['starts-later', 'read-only-not-enforced']);
    },
  );

  test.each([
    [
      'a circle',
      '| Role | Capability | Waits for |\n|-|-|-|\n| scout | a | worker |\n| worker | b | scout |',
      'invalid-row',
    ],
    ['a newer format', '<!-- format 2 -->', 'newer-format'],
  ])('are still printed with %s in the lineup table', async (_, table, code) => {
    expect(await check([{}, { role: 'worker' }], { 'home/.codex/rolecast/role-lineups.md': table })).toMatchObject({
      ok: true,
      calls: [{ wave: 1 }, { wave: 1 }],
      codes: expect.arrayContaining([code]),
    });
  });

  test('have only what the older tool set takes', async () => {
    const { calls, toolSet } = await check([{}], { [CONFIG]: TOOL_SETS.older });
    expect([toolSet, Object.keys(calls[0].arguments)]).toEqual(['older', ['agent_type', 'message']]);
  });

  test("carry the role's instructions where agent_type is not offered", async () => {
    const { calls, codes } = await check([{}], {}, ['--codex-version', '0.144.6']);
    expect(calls[0].arguments).not.toHaveProperty('agent_type');
    expect(calls[0].arguments.message).toMatch(/^Cite files\.\n\nYou are a subagent/);
    expect(codes).toContain('no-agent-type');
  });

  test('go to `default` where no role is named', async () => {
    expect(await check([{ role: undefined, write_policy: 'write-capable' }])).toMatchObject({
      calls: [{ role: 'default' }],
      codes: ['new-path', 'no-role'],
    });
  });

  test.each([
    ['missing-role', [{}, { role: 'scuot' }], {}],
    ['invalid-handoff', [{}, { goal: '' }], {}],
    ['overlapping-writers', [{ write_policy: 'mixed' }, { write_policy: 'write-capable' }], {}],
    ['no-slots', [{}], { [CONFIG]: '[features.multi_agent_v2]\nmax_concurrent_threads_per_session = 1' }],
  ])('are all withheld after %s', async (code, handoffs, files) => {
    expect(await check(handoffs, files)).toMatchObject({
      exitCode: 1,
      calls: [],
      codes: expect.arrayContaining([code]),
    });
  });

  test('allow a reader beside a writer, and warn of a path outside the project', async () => {
    const result = await check([{}, { write_policy: 'write-capable', relevant_paths: ['src', '../home'] }]);
    expect(result).toMatchObject({ ok: true, codes: expect.arrayContaining(['path-outside-project']) });
  });

  test('are refused for too many paths, braces counted', async () => {
    const paths = Array.from({ length: 300 }, (_, index) => `${index}/{a,b}/{c,d}/{e,f}`);
    expect((await check([{ write_policy: 'mixed', relevant_paths: paths }])).codes).toEqual(['limit-exceeded']);
  });

  test('keep control characters as text, and off the terminal', async () => {
    const goal = 'a\x1b[2J\x9b\u202eb';
    const { world, args } = handoffWorld([{ goal }]);
    const { stdout, stderr } = await world.run(args);
    expect(stdout + stderr).not.toMatch(/[\x1b\x9b\u202e]/);
    expect(JSON.parse(/^spawn_agent\((.*)\)$/m.exec(stdout)[1]).message).toContain(goal);
  });
});
