// A binary tree of agents through the supervisor, against the same turns sent straight to `codex app-server`.
// Usage: npm run bench:crew [-- --rounds N --depth N --active N --model NAME]. It reads /proc, so Linux only.
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs, promisify } from 'node:util';
import { AppServer, requireAppServer } from '../scripts/codex/app-server/server.ts';
import { Thread, type ThreadListener } from '../scripts/codex/app-server/thread.ts';
import { findCodex } from '../scripts/codex/binary/installation.ts';
import { loadConfig } from '../scripts/codex/loader/load-config.ts';
import type { Place } from '../scripts/codex/paths.ts';
import { startScriptedModel, type Reply } from '../scripts/codex/probe/scripted-model.ts';
import { Client } from '../scripts/crew/api/client.ts';
import type { Agent } from '../scripts/crew/rules/state.ts';
import { agentSettings } from '../scripts/crew/supervisor/agent-settings.ts';
import { crewFile } from '../scripts/crew/supervisor/folder.ts';
import { loadPrompts } from '../scripts/crew/supervisor/prompts.ts';
import { readState } from '../scripts/crew/supervisor/state-file.ts';
import { packagePath } from '../scripts/files/package-path.ts';
import { tableAt } from '../scripts/files/toml/parse.ts';
import { sceneOf, type Scene } from '../test/support/scripting.ts';

const IDLE_MS = 10_000;
const CODEX = packagePath('node_modules/@openai/codex/bin/codex.js');
const text = { type: 'string' } as const;
const { values } = parseArgs({ options: { rounds: text, depth: text, active: text, model: text } });
const [rounds, depth, active] = [Number(values.rounds ?? 3), Number(values.depth ?? 7), Number(values.active ?? 4)];
const size = 2 ** depth - 1;
const codex = await findCodex({ path: CODEX });

interface Turn {
  name: string;
  input: string;
}

interface Trial {
  place: Place;
  turns: Turn[];
  requests: number;
  /** The dispatcher has been asked about the root's result, which is the last turn. */
  finished: Promise<void>;
}

/** Agent nK has the children n2K and n2K+1. */
function play({ name, input, answers, call }: Scene): Reply {
  const number = Number(name.slice(1));
  if (name === 'dispatcher') return 'Gathered.';
  if (2 * number > size || input.includes('[Still at work: nobody]')) return `[TASK COMPLETE]\n${name} is done.`;
  if (!input.includes('Begin your task') || answers.length > 0) return 'Waiting.';
  return [0, 1].map((side) => call('crew_spawn', { name: `n${2 * number + side}`, task: 'Do your half.' }));
}

async function inScratchHome<T>(work: (trial: Trial) => Promise<T>): Promise<T> {
  const root = mkdtempSync('/var/tmp/rolecast-bench-');
  const place = { codexHome: join(root, '.codex'), cwd: join(root, 'project') };
  let finish = (): void => {};
  const trial: Trial = { place, turns: [], requests: 0, finished: new Promise((resolve) => (finish = resolve)) };
  const model = await startScriptedModel((request) => {
    const scene = sceneOf(request);
    trial.requests += 1;
    if (scene.answers.length === 0) trial.turns.push({ name: scene.name, input: scene.input });
    if (scene.name === 'dispatcher') finish();
    return play(scene);
  }, 100);
  for (const folder of Object.values(place)) mkdirSync(folder);
  const config = [values.model ? `model = ${JSON.stringify(values.model)}` : '', ...model.settings];
  writeFileSync(join(place.codexHome, 'config.toml'), config.join('\n'));
  Object.assign(process.env, { HOME: root, CODEX_HOME: place.codexHome, ROLECAST_CODEX: CODEX });
  try {
    return await work(trial);
  } finally {
    await model.close();
    rmSync(root, { recursive: true, force: true, maxRetries: 5 });
  }
}

function peakMb(pid: number | null): number {
  return Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) / 1024;
}

function cpuMs(pid: number): number {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1]?.split(' ').slice(11) ?? [];
  return (Number(user) + Number(system)) * 10;
}

async function throughCrew(trial: Trial): Promise<{ figures: Record<string, number>; agents: Agent[]; trial: Trial }> {
  const { codexHome, cwd } = trial.place;
  const crew = (...args: string[]): Promise<unknown> =>
    promisify(execFile)(process.execPath, [packagePath('scripts/rolecast.mjs'), 'crew', ...args], { cwd });
  await crew('start', '--port=0', `--max-agents=${size}`, `--max-depth=${depth}`, `--max-active=${active}`);
  try {
    const client = await Client.connect(codexHome);
    const began = performance.now();
    await client.call('POST', '/agents', { name: 'n1', task: 'Do it all.' });
    await trial.finished;
    let view = await client.status();
    while (view.agents[0]?.status !== 'idle') view = await client.call('GET', `/status?after=${view.revision}`);
    const seconds = (performance.now() - began) / 1000;
    const done = view.agents.filter(({ status }) => status === 'done').length;
    if (done !== size) throw new Error(`Only ${done} of ${size} agents are done.`);
    // The last lazy save is not idleness.
    await sleep(2000);
    const busy = cpuMs(view.pid);
    await sleep(IDLE_MS);
    const figures = {
      'crew s': seconds,
      'supervisor MB': peakMb(view.pid),
      'supervisor CPU s': busy / 1000,
      'idle CPU ms': cpuMs(view.pid) - busy,
      'Codex MB': peakMb(view.codex_pid),
    };
    return { figures, agents: readState(crewFile(codexHome, 'state'))?.agents ?? [], trial };
  } finally {
    await crew('stop');
  }
}

/** The same threads, settings and inputs, as many at once. A turn waits only for its own thread's last one. */
async function straight(trial: Trial, agents: readonly Agent[], recorded: Trial, hide = true): Promise<number> {
  const loaded = loadConfig(trial.place, codex);
  const prompter = loadPrompts();
  const settings = new Map(agents.map((agent) => [agent.name, agentSettings(agent, loaded, prompter)]));
  // These agents are read-only, so all that their profile does is hide the crew's folder.
  for (const { config } of hide ? [] : settings.values()) {
    for (const name of Object.keys(tableAt(config, 'permissions')))
      tableAt(config, 'permissions', name).filesystem = { ':root': 'read' };
  }
  const listener: ThreadListener = { onActivity() {}, onToolCall: async () => ({ success: true, text: 'Spawned.' }) };
  const threads = new Map<string, Thread>();
  const busy = new Set<string>();
  const queue = [...recorded.turns];
  const server = new AppServer(requireAppServer(codex), trial.place);
  const work = async (): Promise<void> => {
    for (let at; (at = queue.findIndex(({ name }) => !busy.has(name))) >= 0;) {
      const [{ name, input }] = queue.splice(at, 1) as [Turn];
      busy.add(name);
      const thread = threads.get(name) ?? (await Thread.start(server, settings.get(name)!, listener));
      threads.set(name, thread);
      await thread.runTurn(input);
      busy.delete(name);
    }
  };
  try {
    await server.request('account/read', {});
    const began = performance.now();
    await Promise.all(Array.from({ length: active }, work));
    if (trial.requests !== recorded.requests) throw new Error(`${trial.requests} requests, not ${recorded.requests}.`);
    return (performance.now() - began) / 1000;
  } finally {
    await server.close();
  }
}

console.log(
  `${size} agents, ${active} at once; Codex ${codex.version}, Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`,
);
const rows: Record<string, number>[] = [];
for (let round = 0; round < rounds; round += 1) {
  const { figures, agents, trial } = await inScratchHome(throughCrew);
  const seconds = await inScratchHome((second) => straight(second, agents, trial));
  const unhidden = await inScratchHome((third) => straight(third, agents, trial, false));
  const row = {
    turns: trial.turns.length,
    'unhidden s': unhidden,
    'straight s': seconds,
    ratio: (figures['crew s'] ?? NaN) / seconds,
    ...figures,
  };
  rows.push(Object.fromEntries(Object.entries(row).map(([name, value]) => [name, Number(value.toFixed(2))])));
}
console.table(rows);
