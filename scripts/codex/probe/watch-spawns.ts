// One real Codex run in which a scripted parent spawns children, to see what each child is sent.
import type { Binary } from '../binary/locate.ts';
import { overrideArgs, runCodex, type ProcessResult } from '../binary/process.ts';
import { textOf, type ModelRequest } from './model-request.ts';
import { callTool, searchTools, startScriptedModel, type Reply } from './scripted-model.ts';

/** Storing each thread would take about half of a spawn's time. */
const EXEC = ['exec', '--json', '--ephemeral', '--skip-git-repo-check'];
const BATCH_SIZE = 24;
const CHILD_WAIT_MS = 30_000;

export interface Spawn {
  /** The child's first request; missing where no child started. */
  child?: ModelRequest;
  /** What the spawn tool answered. */
  answer?: string;
}

export interface SpawnReport extends ProcessResult {
  /** The parent's first request that has the spawn tool, or else its last. Missing where Codex did not start. */
  parent?: ModelRequest;
  /** The roles that the spawn tool offers, built-in ones included. */
  listed: string[];
  warnings: string[];
  spawns: Spawn[];
}

export interface WatchOptions {
  env: NodeJS.ProcessEnv;
  cwd: string;
  /** The arguments of each `spawn_agent` call, given the names of the parameters that this Codex offers. */
  calls(parameters: string[]): Record<string, unknown>[];
  settings?: string[];
  /** More arguments for `codex exec`. */
  args?: string[];
  signal?: AbortSignal;
  onProgress?(done: number): void;
}

function spawnParameters(
  request: ModelRequest | undefined,
): Record<string, { description?: string } | undefined> | undefined {
  return request?.tools.find(({ name }) => name === 'spawn_agent')?.parameters?.properties;
}

function startUpWarnings(stdout: string): string[] {
  const messages = stdout.split('\n').flatMap((line): string[] => {
    if (!line.startsWith('{') || !line.endsWith('}')) return [];
    const { item }: { item?: { type: string; message: string } } = JSON.parse(line);
    return item?.type === 'error' ? [item.message] : [];
  });
  return [...new Set(messages)];
}

/** Waits for children as they come, with no polling. */
class Arrivals {
  #wake = (): void => {};

  notify(): void {
    this.#wake();
  }

  until(isDone: () => boolean): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, CHILD_WAIT_MS).unref();
      this.#wake = () => {
        if (!isDone()) return;
        clearTimeout(timer);
        resolve();
      };
      this.#wake();
    });
  }
}

export async function watchSpawns(binary: Binary, options: WatchOptions): Promise<SpawnReport> {
  const { env, cwd, signal, settings = [] } = options;
  const spawns: (Spawn & { callId?: string })[] = [];
  const arrivals = new Arrivals();
  const tag = `rolecast-spawn-${process.pid}-`;
  let parent: ModelRequest | undefined;
  let calls: Record<string, unknown>[] | undefined;

  const playChild = (request: ModelRequest): Reply => {
    const spawn = spawns[Number(new RegExp(`${tag}(\\d+)`).exec(request.text)?.[1])];
    if (spawn) spawn.child ??= request;
    arrivals.notify();
    return 'done';
  };
  const playParent = async (request: ModelRequest): Promise<Reply> => {
    if (!calls) {
      const isFirst = parent === undefined;
      parent = request;
      const parameters = spawnParameters(request);
      if (!parameters) return isFirst ? searchTools('spawn_agent') : 'done';
      calls = options.calls(Object.keys(parameters));
    }
    const answers = new Map(
      request.body.input.filter((item) => item.output).map((item) => [item.call_id, textOf(item)]),
    );
    for (const spawn of spawns) spawn.answer ??= answers.get(spawn.callId);
    // A spawn that worked answers in JSON, and a refusal in plain words.
    await arrivals.until(() => spawns.every(({ child, answer }) => child || !answer?.startsWith('{')));
    options.onProgress?.(spawns.length);
    if (spawns.length === calls.length) return 'done';
    return calls.slice(spawns.length, spawns.length + BATCH_SIZE).map((args) => {
      const item = callTool(request, 'spawn_agent', { ...args, message: `${args.message}\n${tag}${spawns.length}` });
      spawns.push({ callId: item.call_id });
      return item;
    });
  };

  const model = await startScriptedModel((request) => (request.isChild ? playChild(request) : playParent(request)));
  try {
    const args = [...EXEC, ...(options.args ?? []), ...overrideArgs([...model.settings, ...settings]), 'Go.'];
    const result = await runCodex(binary, args, { env, cwd, signal, timeoutMs: 15 * 60_000 });
    const offered = spawnParameters(parent)?.agent_type?.description ?? '';
    const listed = [...offered.matchAll(/^(.+): (?:\{|no description)$/gm)].map(([, name = '']) => name);
    return { ...result, parent, listed, warnings: startUpWarnings(result.stdout), spawns };
  } finally {
    await model.close();
  }
}
