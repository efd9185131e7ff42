// What `handoff`, `lineup` and the playbook say of Codex, held against the binary.
import { describe, expect, test } from 'vitest';
import { SUBAGENT_LINE } from '../../scripts/advisor/handoff.ts';
import { locateBinary } from '../../scripts/codex/binary/locate.ts';
import { overrideArgs, runCodex } from '../../scripts/codex/binary/process.ts';
import { textOf } from '../../scripts/codex/probe/model-request.ts';
import { callTool, searchTools, startScriptedModel } from '../../scripts/codex/probe/scripted-model.ts';
import { packagePath } from '../../scripts/files/package-path.ts';
import { readText } from '../../scripts/files/text.ts';
import { sampleRows } from '../support/tier.ts';
import { AGENTS, CODEX, CONFIG, makeWorld, roleToml } from '../support/world.ts';
import { handoffYaml, TOOL_SETS } from './support.ts';

/** Spawns one child at a time until Codex refuses or `most` have started. Children work for ever unless `finish`. */
async function fillSlots(world, { most = 9, finish = false } = {}) {
  const { calls } = await world.json(['handoff', 'a.yaml']);
  const seen = { started: 0, refusal: undefined, tools: [] };
  let last;
  const model = await startScriptedModel(async (request) => {
    if (request.isChild) return finish ? 'done' : new Promise(() => {});
    seen.tools = request.tools;
    if (!request.tools.some(({ name }) => name === 'spawn_agent'))
      return searchTools('spawn_agent send_input wait_agent close_agent');
    if (last?.name === 'spawn_agent') {
      const answer = textOf(request.body.input.find((item) => item.output && item.call_id === last.call_id));
      if (!answer.startsWith('{')) seen.refusal = answer;
      else seen.started += 1;
      if (seen.refusal || seen.started === most) return 'done';
      const id = JSON.parse(answer).agent_id;
      if (finish) return (last = callTool(request, 'wait_agent', { timeout_ms: 30_000, ...(id && { targets: [id] }) }));
    }
    const args = calls[0].arguments;
    return (last = callTool(request, 'spawn_agent', {
      ...args,
      ...(args.task_name && { task_name: `t${seen.started}` }),
    }));
  });
  try {
    const args = ['exec', '--json', '--skip-git-repo-check', ...overrideArgs(model.settings), 'Go.'];
    const run = await runCodex(locateBinary(CODEX), args, { env: world.env, cwd: world.place.cwd, timeoutMs: 90_000 });
    expect(run.exitCode, run.stdout + run.stderr).toBe(0);
    return seen;
  } finally {
    await model.close();
  }
}

const scoutWorld = (config) =>
  makeWorld({
    [CONFIG]: config,
    [`${AGENTS}/scout.toml`]: roleToml(),
    'project/a.yaml': handoffYaml({ role: 'scout' }),
  });

describe.each(Object.entries(TOOL_SETS))('the %s tool set', (set, parent) => {
  test("the printed calls spawn their roles, with the role's model and a fresh context", async () => {
    const role = (name, model, effort) =>
      `name = "${name}"\ndescription = "d"\ndeveloper_instructions = "Act as ${name}."\nmodel = "${model}"\nmodel_reasoning_effort = "${effort}"\n`;
    const goal = 'Keep "quotes", a \\ and 中文.';
    const world = makeWorld({
      [CONFIG]: parent,
      [`${AGENTS}/a.toml`]: role('Deep Reader', 'own-model-a', 'high'),
      [`${AGENTS}/b.toml`]: role('test-writer', 'own-model-b', 'low'),
      'project/a.yaml': handoffYaml({ role: 'deep reader', goal }),
      'project/b.yaml': handoffYaml({ role: 'test-writer', write_policy: 'write-capable' }),
      'project/c.yaml': handoffYaml({ role: 'test-writer' }),
    });
    const { stdout } = await world.run(['handoff', 'a.yaml', 'b.yaml', 'c.yaml']);
    const calls = [...stdout.matchAll(/^spawn_agent\((.*)\)$/gm)].map(([, args]) => JSON.parse(args));
    expect(calls.map((call) => 'task_name' in call)).toEqual(Array(3).fill(set === 'newer'));

    const { spawns, parent: request } = await world.spawn(calls);
    const offered = request.tools.find(({ name }) => name === 'spawn_agent').parameters.properties;
    expect(Object.keys(offered)).toEqual(expect.arrayContaining(Object.keys(calls[0])));
    expect('task_name' in offered).toBe(set === 'newer');
    expect(spawns.map(({ child }) => [child?.body.model, child?.body.reasoning?.effort])).toEqual([
      ['own-model-a', 'high'],
      ['own-model-b', 'low'],
      ['own-model-b', 'low'],
    ]);
    for (const part of ['Act as Deep Reader.', SUBAGENT_LINE, goal]) expect(spawns[0].child.text).toContain(part);
    expect(spawns[1].child.text).toContain('You are not alone');
    expect(request.text).toMatch(/^Go\.$/m);
    expect(spawns[0].child.text).not.toMatch(/^Go\.$/m);
  });

  test('with no custom role there is no agent_type, and the call still spawns', async () => {
    const world = makeWorld({ [CONFIG]: parent, 'project/a.yaml': handoffYaml({ role: 'explorer' }) });
    const { calls, codes } = await world.json(['handoff', 'a.yaml']);
    const { spawns, listed } = await world.spawn([calls[0].arguments]);
    expect([listed, calls[0].arguments.agent_type]).toEqual([[], undefined]);
    expect(codes).toContain('no-agent-type');
    expect(spawns[0].child.text).toContain(SUBAGENT_LINE);
  });

  test.each([
    '',
    '[agents]\nmax_threads = 2\n',
    '[agents]\nmax_concurrent_threads_per_session = 4\n',
    '[features.multi_agent_v2]\nmax_concurrent_threads_per_session = 3\n',
    '[agents]\nmax_threads = 5\n[features.multi_agent_v2]\nenabled = true\nmax_concurrent_threads_per_session = 2\n',
  ])('the first wave is as large as Codex allows, with %j', async (limit) => {
    sampleRows(2);
    const world = scoutWorld(parent + limit);
    const files = Array.from({ length: 9 }, (_, index) => `${index}.yaml`);
    world.write(Object.fromEntries(files.map((file) => [`project/${file}`, handoffYaml({ role: 'scout' })])));
    const { calls } = await world.json(['handoff', ...files]);
    const { started, refusal } = await fillSlots(world);
    expect(refusal).toMatch(/limit/);
    expect(calls.filter(({ wave }) => wave === 1)).toHaveLength(started);
  });

  test('the playbook names the real tools, and is right about a finished agent', async () => {
    const world = scoutWorld(`${parent}[agents]\nmax_threads = 2\n`);
    const { started, tools } = await fillSlots(world, { most: 4, finish: true });
    expect(started).toBe(set === 'newer' ? 4 : 2);

    const [table] = /^\| To \|.*(\n\|.*)+/m.exec(readText(packagePath('references/orchestration.md')));
    const rows = table.split('\n').slice(2);
    const column = rows.map((row) => row.split('|')[set === 'newer' ? 2 : 3]).join();
    const named = [...column.matchAll(/`([a-z]+_[a-z]+)/g)].map(([, name]) => name);
    const real = tools.flatMap(({ name, parameters }) => [name, ...Object.keys(parameters?.properties ?? {})]);
    expect(named.length).toBeGreaterThan(5);
    expect(named.filter((name) => !real.includes(name))).toEqual([]);
  });
});
