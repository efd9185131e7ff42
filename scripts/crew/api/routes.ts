// The crew's HTTP routes, which the CLI uses too.
import { once } from 'node:events';
import { Hono, type Context } from 'hono';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { stringify } from 'lossless-json';
import type { LoadedConfig } from '../../codex/loader/load-config.ts';
import { error, Refusal, refuse } from '../../findings/findings.ts';
import { addAgents, killAgent, requireReceiver, typeTo } from '../rules/agents.ts';
import { createAssignment } from '../rules/assignments.ts';
import { addEvent, cancelEvent, eventsInOrder, requireEvent, toNanoseconds } from '../rules/events.ts';
import { requireAgent } from '../rules/hierarchy.ts';
import { addProject, approvePlan, askGoal, rejectPlan, removeProject, requireProject } from '../rules/projects.ts';
import * as requests from '../rules/requests.ts';
import { resumeAgents } from '../rules/retries.ts';
import { DISPATCHER, type Agent } from '../rules/state.ts';
import { readOutput } from '../supervisor/output.ts';
import type { Store } from '../supervisor/store.ts';
import { bearerToken, localOnly, readBody, statusFor, type Api } from './guards.ts';
import { agentDetail, agentView, crewView, eventView, projectView, type CrewView } from './views.ts';

const LONG_POLL_MS = 25_000;

export interface Crew {
  store: Store;
  loadedConfig(): Promise<LoadedConfig>;
  interrupt(agent: Agent): void;
  stop(): void;
  processes(): { pid: number; codex_pid: number | null };
}

export interface StatusView extends CrewView, ReturnType<Crew['processes']> {
  revision: number;
}

function reply(context: Context<Api>, body: object, status: ContentfulStatusCode = 200): Response {
  return context.body(`${stringify(body)}\n`, status, {
    'content-type': 'application/json',
    'cache-control': 'no-store',
  });
}

function agentRoutes({ store, loadedConfig, interrupt }: Crew): Hono<Api> {
  const { state } = store;
  const nameIn = (context: Context<Api>): string =>
    requests.parseRequest(requests.Name, context.req.param('name'), 'The name');
  return new Hono<Api>()
    .get('/', (context) => reply(context, { agents: state.agents.map((agent) => agentView(state, agent)) }))
    .post('/', async (context) => {
      const request = await readBody(context, requests.SpawnRequest);
      const loaded = await loadedConfig();
      const parent = requireReceiver(state, request.parent ?? DISPATCHER);
      const assignment = createAssignment(loaded, request, parent.name === DISPATCHER ? undefined : parent.access);
      store.change(() => addAgents(state, parent, [assignment]));
      return reply(context, agentView(state, requireAgent(state, request.name)), 201);
    })
    .get('/:name', (context) => {
      const agent = requireAgent(state, nameIn(context));
      return reply(context, agentDetail(state, agent, readOutput(store.codexHome, agent)));
    })
    .post('/:name/send', async (context) => {
      const name = nameIn(context);
      const request = await readBody(context, requests.SendRequest);
      const agent = requireReceiver(state, name);
      const wasRunning = agent.turn.length > 0;
      store.change(() => typeTo(state, agent, request.text, request.enter));
      if (wasRunning && request.enter && request.interrupt) interrupt(agent);
      return reply(context, agentView(state, agent));
    })
    .delete('/:name', (context) =>
      reply(context, { killed: store.change(() => killAgent(state, requireAgent(state, nameIn(context)))) }),
    );
}

function projectRoutes({ store }: Crew): Hono<Api> {
  const { state } = store;
  return new Hono<Api>()
    .get('/', (context) => reply(context, { projects: state.projects.map((project) => projectView(state, project)) }))
    .post('/', async (context) => {
      const { name } = await readBody(context, requests.ProjectRequest);
      return reply(
        context,
        projectView(
          state,
          store.change(() => addProject(state, name)),
        ),
        201,
      );
    })
    .post('/:id/approve', async (context) => {
      await readBody(context, requests.EmptyRequest);
      const project = requireProject(state, context.req.param('id'));
      store.change(() => approvePlan(state, project));
      return reply(context, projectView(state, project));
    })
    .post('/:id/reject', async (context) => {
      const { feedback } = await readBody(context, requests.RejectRequest);
      const project = requireProject(state, context.req.param('id'));
      store.change(() => rejectPlan(state, project, feedback));
      return reply(context, projectView(state, project));
    })
    .delete('/:id', (context) => {
      const project = requireProject(state, context.req.param('id'));
      store.change(() => removeProject(state, project));
      return reply(context, projectView(state, project));
    });
}

function eventRoutes({ store }: Crew): Hono<Api> {
  const { state } = store;
  return new Hono<Api>()
    .get('/', (context) => {
      const receiver = context.req.query('receiver');
      const events = eventsInOrder(state).filter((event) => !receiver || event.receiver === receiver);
      return reply(context, { events: events.map(eventView) });
    })
    .post('/', async (context) => {
      const { timestamp, recurring_ns: recurringNs, ...rest } = await readBody(context, requests.EventRequest);
      const event = { ...rest, timestamp: timestamp || toNanoseconds(Date.now()), recurringNs, byAgent: false };
      return reply(
        context,
        store.change(() => eventView(addEvent(state, event))),
        201,
      );
    })
    .delete('/:id', (context) => {
      const event = requireEvent(state, context.req.param('id'));
      store.change(() => cancelEvent(state, event));
      return reply(context, eventView(event));
    });
}

export function crewRoutes(crew: Crew): Hono<Api> {
  const { store } = crew;
  const { state } = store;
  return new Hono<Api>()
    .route('/agents', agentRoutes(crew))
    .route('/projects', projectRoutes(crew))
    .route('/events', eventRoutes(crew))
    .get('/status', async (context) => {
      if (context.req.query('after') === String(store.revision)) {
        await once(store, 'changed', { signal: AbortSignal.timeout(LONG_POLL_MS) }).catch(() => {});
      }
      return reply(context, { ...crew.processes(), revision: store.revision, ...crewView(state) } satisfies StatusView);
    })
    .post('/goals', async (context) => {
      const { goal, approve } = await readBody(context, requests.GoalRequest);
      return reply(
        context,
        projectView(
          state,
          store.change(() => askGoal(state, goal, approve)),
        ),
        201,
      );
    })
    .post('/limits', async (context) => {
      const limits = await readBody(context, requests.LimitsRequest);
      return reply(
        context,
        store.change(() => Object.assign(state.limits, limits)),
      );
    })
    .post('/resume', async (context) => {
      await readBody(context, requests.EmptyRequest);
      return reply(context, { resumed: store.change(resumeAgents) });
    })
    .post('/stop', async (context) => {
      await readBody(context, requests.EmptyRequest);
      context.env.outgoing.once('close', crew.stop);
      return reply(context, crew.processes(), 202);
    });
}

/** `/api/health` needs no token: a client asks it first, so as never to hand the token to another program. */
export function guardedApi(instance: string, token: string | undefined, routes?: Hono<Api>): Hono<Api> {
  const api = new Hono<Api>({ strict: false }).use(localOnly);
  api.get('/api/health', (context) => reply(context, { status: routes ? 'ok' : 'starting', instance }));
  if (token !== undefined) api.use(bearerToken(token));
  if (routes) api.route('/api', routes);
  api.all('*', ({ req }) =>
    routes
      ? refuse('unknown-route', `There is no route ${req.method} ${req.path}.`, {
          hint: 'docs/crew.md lists the routes.',
        })
      : refuse('crew-not-running', 'The crew is still starting.', { hint: 'Try again in a moment.' }),
  );
  return api.onError((thrown, context) => {
    const findings = thrown instanceof Refusal ? thrown.findings : [error('unexpected', thrown.message)];
    return reply(context, { error: thrown.message, findings }, statusFor(findings[0]?.code ?? ''));
  });
}
