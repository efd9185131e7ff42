import { chmodSync } from 'node:fs';
import { createServer } from 'node:http';
import { describe, expect, onTestFinished, test } from 'vitest';
import { searchTools } from '../../scripts/codex/probe/scripted-model.ts';
import { handoffYaml } from '../advisor/support.ts';
import { mcpTable } from '../support/mcp-server.ts';
import { makeStage, never, steps, until } from '../support/stage.ts';
import { slowTierOnly } from '../support/tier.ts';
import { AGENTS, CONFIG, makeWorld, roleToml, TRUSTED } from '../support/world.ts';

const role = (name, extra) => ({ [`${AGENTS}/${name}.toml`]: roleToml(name, extra) });
const WRITER = 'sandbox_mode = "workspace-write"\n';
const OLDER = 'model = "gpt-5.5"\n';
/** The task is a shell command, and the answer is its output. */
const obey = (scene) => steps(scene, [scene.shell(scene.input)], scene.answers[0]);

const handoff = (policy) => handoffYaml({ role: 'writer', goal: 'Mend it', write_policy: policy });

describe.each([
  ['the default model', ''],
  ['gpt-5.5', OLDER],
])('on %s', (_, model) => {
  test("only a workspace-write role writes, whatever the user's own sandbox is", async () => {
    const stage = await makeStage(obey, {
      config: `${model}sandbox_mode = "danger-full-access"\n`,
      stock: true,
      files: { ...role('reader', 'sandbox_mode = "read-only"'), ...role('plain'), ...role('writer', WRITER) },
    });
    const config = stage.read(CONFIG);
    for (const name of ['reader', 'plain', 'writer']) {
      const result = await stage.json(['run', name, `echo ran-$((1+1)); touch ${name}.txt ../${name}.txt`]);
      expect(result).toMatchObject({
        exitCode: 0,
        status: 'completed',
        threadId: stage.scenes.at(-1).request.threadId,
      });
      expect(result.message).toContain('ran-2');
      expect([stage.exists(`project/${name}.txt`), stage.exists(`${name}.txt`)]).toEqual([name === 'writer', false]);
    }
    expect(stage.read(CONFIG)).toBe(config);
    expect(stage.processes()).toEqual([]);
  });

  test("Codex's spawn tools are gone, even where the user forces them on", async () => {
    const stage = await makeStage(
      (scene) => (scene.tools.includes('tool_search') && stage.scenes.length === 1 ? searchTools('spawn_agent') : 'ok'),
      { config: `${model}features.multi_agent_v2 = true\n`, files: role('scout') },
    );
    await stage.run(['run', 'scout', 'Go']);
    expect(stage.scenes.at(-1).tools).toContain('exec_command');
    expect(stage.scenes.at(-1).tools.filter((name) => name.includes('agent'))).toEqual([]);
  });

  test("MCP tools come and go with the role's settings", async () => {
    slowTierOnly(model === OLDER);
    const list = (scene) => {
      const searched = JSON.stringify(scene.request.body.input).includes('tool_search_call');
      if (scene.tools.includes('tool_search') && !searched) return searchTools('probe tool');
      if (!scene.tools.includes('exec')) return scene.tools.join(' ');
      return steps(
        scene,
        [{ ...scene.call('x', {}), input: 'text(ALL_TOOLS.map(({ name }) => name).join(" "))' }],
        scene.answers[0],
      );
    };
    const flip = (name, enabled) => `[mcp_servers.${name}]\ncommand = "see-config-toml"\nenabled = ${enabled}\n`;
    const stage = await makeStage(list, {
      config: model + mcpTable('on', 'probe_on') + mcpTable('off', 'probe_off', 'enabled = false'),
      files: {
        ...role('plain'),
        ...role('flipped', flip('on', false) + flip('off', true) + mcpTable('own', 'probe_own')),
        ...role('cleared', 'mcp_servers = {}'),
      },
    });
    const probes = async (name) => {
      const { status, message } = await stage.json(['run', name, 'Go']);
      return [status, ...(message.match(/probe_\w+/g) ?? []).sort()];
    };
    expect(await probes('plain')).toEqual(['completed', 'probe_on']);
    expect(await probes('flipped')).toEqual(['completed', 'probe_off', 'probe_own']);
    expect(await probes('cleared')).toEqual(['completed']);
  });
});

test('model, effort, instructions and web search are the role’s', async () => {
  const settings = `${OLDER}model_reasoning_effort = "xhigh"\n`;
  const stage = await makeStage(() => 'ok', {
    config: 'web_search = "cached"\n',
    files: {
      ...role('live', `${settings}web_search = "live"`),
      ...role('offline', `${settings}web_search = "disabled"`),
    },
  });
  await stage.run(['run', 'live', 'Go']);
  await stage.run(['run', 'offline', 'Go']);
  const [live, offline] = stage.scenes.map(({ request }) => request);
  expect(live.body).toMatchObject({ model: 'gpt-5.5', reasoning: { effort: 'xhigh' } });
  expect(live.text).toContain('Cite files.');
  expect(live.tools.find(({ type }) => type === 'web_search').external_web_access).toBe(true);
  expect(offline.tools.map(({ type }) => type)).not.toContain('web_search');
});

test('writable roots start at the role file, and the network is open only if the role says so', async () => {
  const server = createServer((_, response) => response.end('reached'));
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  onTestFinished(() => void server.close());
  const stage = await makeStage(obey, {
    files: {
      'shared 数据/keep': '',
      ...role(
        'wide',
        `${WRITER}[sandbox_workspace_write]\nnetwork_access = true\nwritable_roots = ["../../../shared 数据"]`,
      ),
      ...role('narrow', WRITER),
    },
  });
  const task = `touch '../shared 数据/new'; curl -s --noproxy '*' http://127.0.0.1:${server.address().port}`;
  expect((await stage.json(['run', 'narrow', task])).message).not.toContain('reached');
  expect(stage.exists('shared 数据/new')).toBe(false);
  expect((await stage.json(['run', 'wide', task])).message).toContain('reached');
  expect(stage.exists('shared 数据/new')).toBe(true);
});

test('more access than the role names takes the flag', async () => {
  const stage = await makeStage(obey, {
    files: { ...role('plain'), ...role('bold', 'sandbox_mode = "danger-full-access"') },
  });
  expect(await stage.json(['run', 'bold', 'touch ../out'])).toMatchObject({
    exitCode: 1,
    codes: ['full-access-refused'],
  });
  expect(stage.scenes).toEqual([]);
  await stage.run(['run', 'bold', 'touch ../out', '--sandbox-mode', 'Danger Full Access']);
  await stage.run(['run', 'plain', 'touch in', '--sandbox-mode', 'workspace-write']);
  expect([stage.exists('out'), stage.exists('project/in')]).toEqual([true, true]);
});

test('a handoff writes only if both it and the role allow it', async () => {
  const stage = await makeStage((scene) => steps(scene, [scene.shell('touch made')], 'ok'), {
    files: {
      ...role('writer', WRITER),
      ...role('plain'),
      'ro.yaml': handoff('read-only'),
      'rw.yaml': handoff('write-capable'),
    },
  });
  const codes = async (...args) => (await stage.json(['run', ...args])).codes;
  expect(await codes('--handoff', '../ro.yaml', '--sandbox-mode', 'workspace-write')).toEqual(['runs-read-only']);
  expect(await codes('plain', '--handoff', '../rw.yaml')).toEqual(['runs-read-only']);
  expect(stage.exists('project/made')).toBe(false);
  expect(await codes('--handoff', '../rw.yaml')).toEqual([]);
  expect(stage.exists('project/made')).toBe(true);
  expect(stage.scenes[0].input).toContain('goal: Mend it');
});

test('a role whose permission profile is named like a property of every object runs read-only', async () => {
  const profile = 'default_permissions = "constructor"\n[permissions.constructor]\nextends = ":read-only"';
  const stage = await makeStage(obey, { files: role('scout', profile) });
  expect(await stage.json(['run', 'scout', 'touch made'])).toMatchObject({ exitCode: 0, codes: ['runs-read-only'] });
  expect(stage.exists('project/made')).toBe(false);
});

test('a request for approval is declined and reported, and a rule that allows a command does not unbox it', async () => {
  const escalate = { sandbox_permissions: 'require_escalated', justification: 'I must' };
  const stage = await makeStage(
    (scene) => steps(scene, [scene.shell('mkdir asked', escalate), scene.shell('touch ruled')], 'ok'),
    {
      files: {
        ...role('scout'),
        'home/.codex/rules/default.rules': 'prefix_rule(pattern=["touch"], decision="allow")\n',
      },
    },
  );
  const result = await stage.json(['run', 'scout', 'Go']);
  expect(result).toMatchObject({ exitCode: 0, message: 'ok', codes: ['approval-declined'] });
  expect([stage.exists('project/asked'), stage.exists('project/ruled')]).toEqual([false, false]);
});

test('the task may come as UTF-16 on standard input, and only the answer, made safe, is on standard output', async () => {
  const stage = await makeStage((scene) => steps(scene, [scene.shell('true')], 'One\u2028\x1b[2Jtwo'), {
    files: role('scout'),
  });
  const { stdout, stderr } = await stage.run(['run', 'scout'], { input: Buffer.from('\uFEFF“查找”\r\nit', 'utf16le') });
  expect(stage.scenes[0].input).toBe('“查找”\nit');
  expect(stdout).toBe('One\u2028\\u001b[2Jtwo\n');
  expect(stderr).toMatch(/Running scout on \S+: read-only[^]*\$ .*true/);
});

test.skipIf(process.platform !== 'linux')('Ctrl-C ends the turn and its commands', async () => {
  const stage = await makeStage(obey, { files: role('writer', WRITER) });
  const onStart = (child) => until(() => stage.exists('project/begun')).then(() => child.kill('SIGINT'));
  const result = await stage.json(['run', 'writer', 'touch begun; sleep 600'], { onStart });
  expect(result).toMatchObject({ exitCode: 1, status: 'interrupted', codes: ['interrupted'] });
  await until(() => stage.processes().length === 0);
});

test('the time limit holds', async () => {
  const stage = await makeStage(never, { files: role('scout') });
  expect(await stage.json(['run', 'scout', 'Go', '--timeout', '1s'])).toMatchObject({
    exitCode: 1,
    status: 'timed-out',
  });
});

test('a failed turn gives its cause, without the key in an address', async () => {
  const fail = () => Promise.reject(new Error('No quota at https://me:hunter2@api.invalid/v1?key=hunter2'));
  const stage = await makeStage(fail, { files: role('scout') });
  const { exitCode, stdout, stderr } = await stage.run(['run', 'scout', 'Go']);
  expect([exitCode, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/turn-failed.*No quota/);
  expect(stderr).not.toContain('hunter2');
});

test('where Codex does not start, every error of the set-up is named', async () => {
  const world = makeWorld({ [CONFIG]: 'profile = "fast"\nagents.default_subagent_model = "house-model"' });
  expect(await world.json(['run', 'default', 'Go'])).toMatchObject({
    exitCode: 1,
    codes: ['invalid-value', 'unknown-model'],
  });
});

test('a missing login is named', async () => {
  const stage = await makeStage(never, { files: role('scout') });
  stage.write({ [CONFIG]: stage.read(CONFIG).replace('wire_api=', 'requires_openai_auth=true,wire_api=') });
  expect(await stage.json(['run', 'scout', 'Go'])).toMatchObject({
    exitCode: 1,
    status: 'failed',
    codes: ['not-logged-in'],
  });
  expect(await stage.json(['crew', 'start', '--port', '0'])).toMatchObject({ exitCode: 1, codes: ['not-logged-in'] });
  await until(() => stage.processes().length === 0);
});

test.skipIf(process.platform === 'win32')('too old a Codex is named', async () => {
  const world = makeWorld({ ...role('scout'), codex: '#!/bin/sh\necho codex-cli 0.144.6\n' });
  chmodSync(world.path('codex'), 0o755);
  expect(await world.json(['run', 'scout', 'Go', '--codex', '../codex'])).toMatchObject({
    exitCode: 1,
    codes: ['codex-too-old'],
  });
});

test("a project's role runs only once the project is trusted", async () => {
  const stage = await makeStage(() => 'ok', { files: { 'project/.codex/agents/local.toml': roleToml('local') } });
  expect(await stage.json(['run', 'local', 'Go'])).toMatchObject({ exitCode: 1, codes: ['untrusted-role'] });
  stage.write({ [CONFIG]: stage.read(CONFIG) + TRUSTED });
  expect(await stage.json(['run', 'local', 'Go'])).toMatchObject({ exitCode: 0, message: 'ok' });
});

test.each([
  [['scuot', 'Go'], 1, 'role-not-found'],
  [['broken', 'Go'], 1, 'broken-role'],
  [[], 2, 'usage'],
  [['scout'], 2, 'usage'],
  [['scout', 'Go', '--timeout', 'soon'], 2, 'usage'],
  [['scout', 'Go', '--handoff', 'x.yaml'], 2, 'usage'],
  [['--handoff', 'x.yaml'], 1, 'missing-file'],
])('run %j is refused', async (args, exitCode, code) => {
  const result = await makeWorld({ ...role('scout'), ...role('broken', 'colour = 1') }).json(['run', ...args]);
  expect([result.exitCode, result.codes[0]]).toEqual([exitCode, code]);
});
