// Each thread's count against what a scripted model charged it, in logs that the real Codex wrote.
import { utimesSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { AppServer } from '../../scripts/codex/app-server/server.ts';
import { NEWEST_MEASURED } from '../../scripts/codex/binary/versions.ts';
import { recordThreadLink } from '../../scripts/codex/logs/thread-links.ts';
import { callTool } from '../../scripts/codex/probe/scripted-model.ts';
import { calling, isRole } from '../mcp/support.ts';
import { OVERFLOW } from '../support/charging-model.ts';
import { DONE, makeStage, TOKENS_PER_REPLY, until } from '../support/stage.ts';
import { slowTierOnly } from '../support/tier.ts';
import { AGENTS, CONFIG, LAUNCHER, roleToml, WINDOWS } from '../support/world.ts';
import { chargedWorld, logsIn, named, period, usageIn } from './support.ts';

const files = {
  [`${AGENTS}/scout.toml`]: roleToml('scout', 'sandbox_mode = "read-only"\nmodel_reasoning_effort = "high"'),
  [`${AGENTS}/builder.toml`]: roleToml('builder'),
};
/** What the model charges its first requests. */
const CHARGES = [10_122, 11_144, 12_166];
const COMPACT = ['-c', 'model_auto_compact_token_limit=1000'];

/** The root spawns a fresh child and a fork, and the fork spawns a fork. Each patches a file of its own name. */
function family(forkRole) {
  const requests = {};
  const jobs = {};
  const finished = new Set();
  const spawns = {
    root: [
      ['fresh', 'scout', 'none'],
      ['fork', forkRole, 'all'],
    ],
    fork: [['grandchild', forkRole, 'all']],
  };
  return async ({ request, input, call }) => {
    if (input === 'Overflow.') return OVERFLOW;
    const job = (jobs[request.threadId] ??= [...request.text.matchAll(/JOB-(\w+)/g)].at(-1)?.[1]);
    const step = (requests[job] = (requests[job] ?? 0) + 1);
    const children = spawns[job] ?? [];
    if (step === 1) return call('apply_patch', `*** Begin Patch\n*** Add File: ${job}.txt\n+PRIVATE\n*** End Patch`);
    if (step === 2 && children.length > 0) {
      return children.map(([name, role, turns]) =>
        callTool(request, 'spawn_agent', {
          agent_type: role,
          task_name: name,
          message: `JOB-${name}`,
          fork_turns: turns,
        }),
      );
    }
    await until(() => children.every(([name]) => finished.has(name)));
    finished.add(job);
    return 'PRIVATE answer';
  };
}

async function appServer(world, binary) {
  const server = new AppServer(binary, world.place, { env: world.env });
  onTestFinished(() => server.close());
  const turn = (threadId) =>
    new Promise((done, failed) => {
      const notify = (method, params) => method === 'turn/completed' && done(params.turn.id);
      server.subscribers.set(threadId, { notify, serverGone: failed });
      server.request('turn/start', { threadId, input: [{ type: 'text', text: 'Go.' }] }).catch(failed);
    });
  return { server, turn };
}

describe.each(['0.148.0', NEWEST_MEASURED])('on Codex %s', (version) => {
  test('a `run_role` call stands under its caller, with its role and its own tokens', async () => {
    const script = (scene) => (isRole(scene) ? 'Found.' : calling({ role: 'scout' }, { role: 'scout' })(scene));
    const { world, bills, exec } = await chargedWorld(version, script, { files });
    await world.run(['setup', '--enforce', '--no-roles']);
    world.write({ [CONFIG]: world.read(CONFIG).replace('"mcp"]', '"mcp"]\nrequired = true') });
    const caller = await exec('Go.');
    const called = { parent: caller, role: 'scout', route: 'run_role' };
    expect(usageIn(world).bills).toEqual(bills);
    expect(usageIn(world).agents).toMatchObject([{ id: caller, parent: null }, called, called]);
  });

  test('children, forks, a resume, a compaction and an overflow count as charged, also archived and compressed', async () => {
    const { world, bills, binary, codex, exec } = await chargedWorld(version, family('builder'), { files });
    const root = await exec('JOB-root PRIVATE');
    await exec('resume', root, 'Again.');
    await exec(...COMPACT, 'resume', root, 'Compact.');
    await exec('resume', root, 'Overflow.');
    await exec('resume', root, 'After it.');
    const rootLog = world.read(logsIn(world).find((log) => log.includes(root)));
    expect(rootLog).toContain('"type":"compacted"');
    expect(rootLog).toMatch(/"total_token_usage":\{"input_tokens":0,/);

    const report = usageIn(world);
    expect(report.bills).toEqual(bills);
    const by = (name) => report.agents.find((agent) => agent.files.join() === world.path(`project/${name}.txt`));
    expect(['root', 'fresh', 'fork', 'grandchild'].map(by)).toMatchObject([
      { id: root, parent: null, role: null, flags: [] },
      { parent: root, role: 'scout', effort: 'high', flags: ['read-only-patched'] },
      { parent: root, role: 'builder', flags: [] },
      { parent: by('fork').id, role: 'builder', model: by('root').model },
    ]);
    expect(report.agents.every(({ seconds }) => seconds > 0)).toBe(true);
    expect(report.leftOut).toEqual([]);
    expect(JSON.stringify(report)).not.toContain('PRIVATE');

    // The fork's first count repeats its source's, as it compacts before it asks anything.
    const userFork = await exec(...COMPACT, 'fork', root, 'Go on.');
    expect(usageIn(world).bills).toEqual({ [userFork]: bills[userFork] });

    await codex('archive', userFork);
    expect(logsIn(world, 'archived_sessions')).toHaveLength(1);
    const lastMonth = new Date(Date.now() - 30 * 86_400_000);
    for (const log of logsIn(world)) utimesSync(log, lastMonth, lastMonth);
    world.write({ [CONFIG]: `features.local_thread_store_compression = true\n${world.read(CONFIG)}` });
    const { server } = await appServer(world, binary);
    await until(() => logsIn(world).filter((log) => log.endsWith('.zst')).length >= 3);
    await server.close();
    expect(usageIn(world, period())).toMatchObject({ bills, leftOut: [] });
  });

  test('a `run` thread has its role, and stands under its caller once that is recorded', async () => {
    const { world, bills, exec } = await chargedWorld(version, () => 'Done.', { files });
    const caller = await exec('Go.');
    const { threadId } = await world.json(['run', 'scout', 'Look.']);
    expect(usageIn(world).agents).toMatchObject([{ id: threadId, parent: null, role: 'scout', route: 'run' }]);
    recordThreadLink(world.place.codexHome, { thread: threadId, role: 'scout', route: 'run_role', parent: caller });

    const report = usageIn(world, named(caller));
    expect(report.bills).toEqual(bills);
    expect(report.agents).toMatchObject([{ id: caller }, { parent: caller, role: 'scout', route: 'run_role' }]);
  });

  test('a fork that copies its history, and a thread that is rewound, count as charged', async () => {
    const { world, bills, binary } = await chargedWorld(version, () => 'Done.');
    const { server, turn } = await appServer(world, binary);
    const start = async (method, params) => (await server.request(method, params)).thread.id;
    const source = await start('thread/start', { historyMode: 'legacy' });
    await turn(source);
    await turn(await start('thread/fork', { threadId: source }));
    const rewound = await start('thread/start', { historyMode: 'paginated' });
    await turn(rewound);
    await server.request('thread/revert', { threadId: rewound, beforeTurnId: await turn(rewound) });
    await turn(rewound);
    await server.close();
    expect(logsIn(world)).toHaveLength(4);
    expect(usageIn(world, period()).bills).toEqual(bills);
  });

  test('the compaction before a change of model counts for the model that did it', async () => {
    const asked = [];
    const { world, exec } = await chargedWorld(version, ({ request }) => (asked.push(request.body.model), 'Done.'));
    await exec('-m', 'gpt-5.6-sol', 'resume', await exec('-m', 'gpt-5.5', 'Go.'), 'Go on.');
    expect(asked).toEqual(['gpt-5.5', 'gpt-5.5', 'gpt-5.6-sol']);
    expect(usageIn(world, { by: 'model' }).groups).toMatchObject([
      { name: 'gpt-5.5', tokens: { total: CHARGES[0] + CHARGES[1] } },
      { name: 'gpt-5.6-sol', tokens: { total: CHARGES[2] } },
    ]);
  });

  test("the provider's own compaction counts where Codex logs its charge, and is named where it does not", async () => {
    const { world, bills, exec } = await chargedWorld(version, () => 'Done.', { provider: 'OpenAI' });
    const root = await exec('Go.');
    await exec(...COMPACT, 'resume', root, 'Compact.');
    const { totals, leftOut } = usageIn(world);
    expect([bills[root].total - totals.total, leftOut.map(({ reason }) => reason)]).toEqual(
      version === '0.148.0' ? [CHARGES[1], ['unlogged-compaction']] : [0, []],
    );
  });
});

test('forks of Codex 0.145.0 count as charged, before and after the newest Codex migrates their logs', async () => {
  // This release refuses a role for a full fork.
  const { world, bills, exec } = await chargedWorld('0.145.0', family(), { files });
  await exec('JOB-root');
  const filesOf = ({ agents }) => agents.map((agent) => agent.files.length);
  expect(usageIn(world).bills).toEqual(bills);
  expect(filesOf(usageIn(world))).toEqual([1, 1, 1, 1]);
  const newest = await chargedWorld(NEWEST_MEASURED, () => '');
  newest.world.env.CODEX_HOME = world.place.codexHome;
  expect((await newest.codex('migrate-rollouts', '--apply')).stdout).toContain('4 migrated');
  expect(usageIn(world).bills).toEqual(bills);
  expect(filesOf(usageIn(world))).toEqual([1, 1, 1, 1]);
});

test.skipIf(WINDOWS)("inside Codex's read-only sandbox it reports the current conversation", async () => {
  let answer;
  const script = ({ input, answers, shell }) => {
    if (input !== 'Report.') return 'Done.';
    answer = answers[0];
    return answer ? 'Done.' : shell('cd / && "$TEST_NODE" "$TEST_LAUNCHER" usage');
  };
  const { world, exec } = await chargedWorld(NEWEST_MEASURED, script);
  Object.assign(world.env, { TEST_NODE: process.execPath, TEST_LAUNCHER: LAUNCHER });
  await exec('Another conversation.');
  const current = await exec('--sandbox', 'read-only', 'Report.');
  expect(answer).toContain(`Conversation ${current}`);
  expect(answer).toContain('Cost: 11.1K tokens');
});

test("a crew is one conversation, also where its dispatcher's thread came late", async () => {
  slowTierOnly();
  const stage = await makeStage(({ name }) => (name === 'dispatcher' ? 'Noted.' : `${DONE}Done.`), { files });
  await stage.start();
  await stage.add('first', { role: 'scout' });
  await stage.reach({ first: 'done' });
  await stage.run(['crew', 'ask', 'Say hello']);
  await stage.add('second', { role: 'builder' });
  await stage.reach({ second: 'done', dispatcher: 'idle' });
  await stage.run(['crew', 'stop']);
  const { agents, totals } = usageIn(stage);
  expect(agents).toMatchObject([
    { role: 'scout', route: 'crew', parent: null },
    { role: 'dispatcher', parent: null },
    { role: 'builder', parent: agents[1].id },
  ]);
  expect(totals.total).toBe(stage.scenes.length * TOKENS_PER_REPLY);
});
