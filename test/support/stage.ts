// A scratch machine whose real Codex talks to a scripted model.
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { startScriptedModel } from '../../scripts/codex/probe/scripted-model.ts';
import { MCP_SERVER } from './mcp-server.ts';
import { codexRelease } from './releases.ts';
import { sceneOf } from './scripting.ts';
import { skipInQuickTier } from './tier.ts';
import { CODEX, CONFIG, runProgram, World } from './world.ts';

export const DONE = '[TASK COMPLETE]\n';
export const TOKENS_PER_REPLY = 100;
/** Halves the time that a thread takes to start. A `stock` stage does without. */
const QUICK_THREADS = ['project_doc_max_bytes = 0', 'features.shell_snapshot = false'];
export const never = () => new Promise(() => {});

export const OVERLOADED = { error: { code: 'server_is_overloaded' } };
export const RATE_LIMITED = { status: 429, error: { code: 'rate_limit_exceeded' } };
export const OVERFLOW = { error: { code: 'context_length_exceeded' } };

/** `resetsAt` is in milliseconds. */
export function usageLimit(resetsAt) {
  return { status: 429, error: { type: 'usage_limit_reached', resets_at: resetsAt && Math.floor(resetsAt / 1000) } };
}

export function gate() {
  let open;
  return Object.assign(new Promise((resolve) => (open = resolve)), { open: () => open() });
}

export async function until(condition) {
  for (const deadline = Date.now() + 90_000; Date.now() < deadline; await sleep(50)) {
    const value = await condition();
    if (value) return value;
  }
  throw new Error(`Never true: ${condition}`);
}

/** A script that makes these calls in order, and then says `words`. */
export function steps(scene, calls, words) {
  return calls[scene.answers.length] ?? words;
}

class Stage extends World {
  scenes = [];

  /** The first request of each of an agent's turns. */
  turnsOf(name) {
    return this.scenes.filter((scene) => scene.name === name && scene.answers.length === 0);
  }

  answersTo(name) {
    return this.scenes.flatMap((scene) => (scene.name === name ? scene.answers.slice(-1) : []));
  }

  /** Every process that descends from a command run here, by its environment. Linux only. */
  processes() {
    const read = (pid, file) => {
      try {
        return readFileSync(`/proc/${pid}/${file}`, 'utf8');
      } catch {
        return '';
      }
    };
    return (process.platform === 'linux' ? readdirSync('/proc') : [])
      .filter((pid) => /^\d+$/.test(pid) && read(pid, 'environ').includes(`HOME=${this.root}/`))
      .map((pid) => read(pid, 'cmdline').replaceAll('\0', ' '));
  }

  async start(...flags) {
    this.crew = await this.json(['crew', 'start', '--port', '0', ...flags]);
    if (!this.crew.ok) throw new Error(JSON.stringify(this.crew.findings));
    this.token = this.read('home/.codex/rolecast/crew/token').trim();
    return this.crew;
  }

  async curl(path, args = [], input = '') {
    const { stdout } = await runProgram(
      'curl',
      ['-sS', '--noproxy', '*', '-w', '%{http_code}', ...args, this.crew.url + path],
      { input },
    );
    const text = stdout.slice(0, -3);
    const body = text ? JSON.parse(text) : {};
    return { status: Number(stdout.slice(-3)), text, body, code: body.findings?.[0].code };
  }

  /** A body that is text is sent as it is. */
  api(method, path, body, args = []) {
    const data = body === undefined ? [] : ['-H', 'Content-Type: application/json', '--data-binary', '@-'];
    const input = typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body);
    return this.curl(
      `/api${path}`,
      ['-X', method, '-H', `Authorization: Bearer ${this.token}`, ...data, ...args],
      input,
    );
  }

  add(name, more = {}) {
    return this.api('POST', '/agents', { name, task: `The task of ${name}`, ...more });
  }

  /** Not by curl, as it is polled. */
  async statuses() {
    const headers = { authorization: `Bearer ${this.token}`, connection: 'close' };
    const { agents } = await (await fetch(`${this.crew.url}/api/agents`, { headers })).json();
    return Object.fromEntries(agents.map(({ name, status }) => [name, status]));
  }

  reach(wanted) {
    return until(async () => {
      this.lastStatuses = await this.statuses();
      return Object.entries(wanted).every(([name, status]) => this.lastStatuses[name] === status);
    }).catch(() => {
      throw new Error(`Wanted ${JSON.stringify(wanted)}, but it stays ${JSON.stringify(this.lastStatuses)}`);
    });
  }
}

/** `config` goes below the model's settings. ROLECAST_CREW_CODEX names another release to run on. */
export async function makeStage(
  script,
  { config = '', files = {}, stock = false, release = process.env.ROLECAST_CREW_CODEX } = {},
) {
  skipInQuickTier();
  const stage = new Stage({ 'mcp.cjs': MCP_SERVER, ...files }, release ? codexRelease(release) : CODEX);
  const model = await startScriptedModel((request) => {
    const scene = sceneOf(request);
    stage.scenes.push(scene);
    return script(scene, stage);
  }, TOKENS_PER_REPLY);
  stage.write({ [CONFIG]: [...model.settings, ...(stock ? [] : QUICK_THREADS), config].join('\n') });
  onTestFinished(async () => {
    if (stage.exists('home/.codex/rolecast/crew/supervisor.json')) await stage.run(['crew', 'stop']);
    await model.close();
    stage.remove();
  });
  return stage;
}
