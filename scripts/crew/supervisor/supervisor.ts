// The supervisor's life: claim the crew, serve its API, keep a Codex running, and leave nothing behind.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { requireLogin } from '../../codex/app-server/login.ts';
import { requireAppServer, type AppServer } from '../../codex/app-server/server.ts';
import type { Codex } from '../../codex/binary/installation.ts';
import type { LoadedConfig } from '../../codex/loader/load-config.ts';
import type { Place } from '../../codex/paths.ts';
import { errorCode, refuse, type Refusal } from '../../findings/findings.ts';
import { startServer } from '../../runner/start-server.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { LOOPBACK } from '../api/http.ts';
import { crewRoutes, guardedApi, type Crew } from '../api/routes.ts';
import { requireAgent } from '../rules/hierarchy.ts';
import { DISPATCHER, type Limits } from '../rules/state.ts';
import { agentSettings } from './agent-settings.ts';
import type { CrewContext } from './agent-thread.ts';
import { CrewConfig } from './crew-config.ts';
import { claimInstance, ensureToken, releaseInstance, type Instance } from './instance.ts';
import { openStore } from './open-store.ts';
import { loadPrompts } from './prompts.ts';
import { Scheduler } from './scheduler.ts';

/** In a row, with no turn completed between them. */
const MAX_CODEX_CRASHES = 3;
/** A Codex that lived this long did not die of starting. */
const STEADY_MS = 60_000;

export interface SupervisorOptions {
  place: Place;
  codex: Codex;
  port: number;
  auth: boolean;
  fresh: boolean;
  limits: Partial<Limits>;
  signal: AbortSignal;
  onReady(instance: Instance): void;
  log(line: string): void;
}

async function listen(server: Server, port: number): Promise<number> {
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
    return (server.address() as AddressInfo).port;
  } catch (thrown) {
    return refuse('port-unavailable', `Port ${port} cannot be used (${errorCode(thrown)}).`, {
      hint: 'Choose another with --port; 0 takes any free one.',
    });
  }
}

/** Runs until it is stopped. `serve` opens the API, once Codex is known to work. */
async function runCrew(options: SupervisorOptions, serve: (crew: Crew) => void): Promise<void> {
  const { codex, signal, log } = options;
  const store = openStore(options.place, options.limits, options.fresh);
  const place = { ...options.place, cwd: store.state.cwd };
  const config = new CrewConfig(place, codex);
  const context: CrewContext = { store, config, prompter: loadPrompts() };

  let server: AppServer | undefined;
  let scheduler: Scheduler | undefined;
  let stop = (): void => {};
  let failure: Refusal | undefined;
  const stopped = new Promise<void>((resolve) => (stop = resolve));
  if (signal.aborted) return;
  signal.addEventListener('abort', stop);
  store.once('broken', (cause) => {
    failure = cause;
    stop();
  });
  try {
    for (let crashes = 0; ;) {
      const startedAt = Date.now();
      const isFirst = !server;
      server = startServer(codex, place, ({ text }) => log(`Codex: ${text}`));
      const { loaded, findings } = await config.ask(server, false);
      for (const { message, file } of findings) log(`${file}: ${message}`);
      // A limit that cannot be held for the dispatcher is refused now, and not at the first goal.
      agentSettings(requireAgent(store.state, DISPATCHER), loaded, context.prompter);
      await requireLogin(server, loaded);
      scheduler = new Scheduler(server, context);
      scheduler.start();
      if (isFirst) {
        const processes: Crew['processes'] = () => ({ pid: process.pid, codex_pid: server?.pid ?? null });
        const loadedConfig = async (): Promise<LoadedConfig> =>
          server ? (await config.ask(server)).loaded : config.current();
        serve({ store, loadedConfig, stop, processes, interrupt: (agent) => scheduler?.interrupt(agent) });
      }
      const gone = await Promise.race([server.exited, stopped]);
      await scheduler.halt();
      if (!gone) break;
      crashes = scheduler.completedTurns > 0 || Date.now() - startedAt > STEADY_MS ? 1 : crashes + 1;
      if (crashes > MAX_CODEX_CRASHES) throw gone;
      log(`${gone.message} Starting it again.`);
    }
  } finally {
    if (scheduler) store.close();
    await server?.close();
  }
  if (failure) throw failure;
}

export async function supervise(options: SupervisorOptions): Promise<void> {
  const { codexHome } = options.place;
  requireAppServer(options.codex);
  const token = await ensureToken(codexHome);
  const id = randomUUID();
  const apiWith = (crew?: Crew): ReturnType<typeof guardedApi> =>
    guardedApi(id, options.auth ? token : undefined, crew && crewRoutes(crew));
  let api = apiWith();
  const http = createServer(getRequestListener((request, bindings) => api.fetch(request, bindings)));
  const instance = { id, pid: process.pid, port: await listen(http, options.port), auth: options.auth };
  try {
    if (!(await claimInstance(codexHome, instance))) {
      refuse('crew-running', 'A crew is running already.', {
        hint: `Stop it first with ${inlineCommand('crew stop')}.`,
      });
    }
    await runCrew(options, (crew) => {
      api = apiWith(crew);
      options.onReady(instance);
    }).finally(() => releaseInstance(codexHome));
  } finally {
    http.close().closeAllConnections();
  }
}
