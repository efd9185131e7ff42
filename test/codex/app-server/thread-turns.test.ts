// What a turn's result says, on the real Codex.
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { sandboxSettings } from '../../../scripts/codex/app-server/sandbox.ts';
import { AppServer } from '../../../scripts/codex/app-server/server.ts';
import { Thread } from '../../../scripts/codex/app-server/thread.ts';
import { locateBinary } from '../../../scripts/codex/binary/locate.ts';
import { NEWEST_MEASURED } from '../../../scripts/codex/binary/versions.ts';
import { READ_ALL } from '../../../scripts/codex/file-rules.ts';
import { assistantMessage, callTool, startScriptedModel } from '../../../scripts/codex/probe/scripted-model.ts';
import { codexRelease } from '../../support/releases.ts';
import { OVERFLOW, OVERLOADED, RATE_LIMITED, usageLimit } from '../../support/stage.ts';
import { CONFIG, World } from '../../support/world.ts';

const RELEASE = process.env.ROLECAST_CREW_CODEX ?? NEWEST_MEASURED;
/** It has neither the phase `partial_answer` nor asynchronous messages. */
const OLDEST = RELEASE === '0.148.0';
let world, model, server, shared, replies, lastRequest;

function startThread(onActivity = () => {}) {
  const sandbox = { files: [READ_ALL], network: {} };
  const config = { ...sandboxSettings(sandbox, world.place.cwd), features: { shell_snapshot: false } };
  return Thread.start(server, { sandbox, config }, { onActivity });
}

function turn(thread, ...script) {
  replies = script;
  return thread.runTurn('Go.');
}

beforeAll(async () => {
  model = await startScriptedModel((request) => {
    lastRequest = request;
    const reply = replies.shift() ?? 'ok';
    return typeof reply === 'function' ? reply(request) : reply;
  }, 100);
  world = new World({ [CONFIG]: model.settings.join('\n') });
  for (const name of ['HOME', 'USERPROFILE', 'CODEX_HOME']) vi.stubEnv(name, world.env[name]);
  server = new AppServer(locateBinary(codexRelease(RELEASE)), world.place);
  shared = await startThread();
});

afterAll(async () => {
  await server.close();
  await model.close();
  vi.unstubAllEnvs();
  world.remove();
});

test.each([
  ['usage-limit', usageLimit()],
  ['usage-limit', { error: { code: 'insufficient_quota' } }],
  [OLDEST ? 'rate-limit' : 'usage-limit', { status: 429, error: { code: 'project_spend_limit_exceeded' } }],
  ['rate-limit', RATE_LIMITED],
  [OLDEST ? 'unavailable' : 'rate-limit', { error: { code: 'rate_limit_exceeded', message: 'Slower.' } }],
  ['overloaded', OVERLOADED],
  ['overloaded', { ...OVERLOADED, status: 503 }],
  ['overloaded', { status: 529, error: {} }],
  ...[408, 500, 502, 503].map((status) => ['unavailable', { status, error: {} }]),
  ['unavailable', { error: { code: 'server_error', message: 'Sorry.' } }],
  ['unauthorized', { status: 401, error: {} }],
  ...[400, 403, 404].map((status) => ['other', { status, error: { message: 'Overloaded' } }]),
])('the failure is %s after %j', async (kind, reply) => {
  const { status, recorded, failure } = await turn(shared, reply);
  expect({ status, recorded, failure }).toEqual({ status: 'failed', recorded: true, failure: { kind } });
});

test.each([0.1, 5, 24 * 7, -48])('a limit that resets in %d hours has that time, to the minute', async (hours) => {
  const resetsAt = Date.now() + hours * 3600e3;
  const { failure } = await turn(shared, usageLimit(resetsAt));
  expect(failure).toEqual({ kind: 'usage-limit', resetsAt: (Math.floor(resetsAt / 60_000) + 1) * 60_000 });
});

test('an overflow is not charged, and what comes before and after it is', async () => {
  const thread = await startThread();
  await turn(thread, 'ok');
  expect((await turn(thread, OVERFLOW)).failure.kind).toBe('context-overflow');
  expect(thread.usage).toEqual({ input: 100, cached: 0, output: 0, total: 100 });
  await turn(thread, 'The compacted history', 'ok');
  expect(thread.usage.total).toBe(300);
});

test.skipIf(OLDEST).each([
  [{ Looking: 'commentary', One: 'partial_answer', Two: 'partial_answer', End: 'final_answer' }, 'One\n\nTwo\n\nEnd'],
  [{ One: 'partial_answer', End: undefined }, 'One\n\nEnd'],
  [{ Answer: 'final_answer', Bye: 'commentary' }, 'Answer'],
  [{ Looking: undefined, Answer: undefined }, 'Answer'],
  [{ Looking: 'commentary' }, 'Looking'],
])('the answer in %j is %j', async (phases, message) => {
  const items = Object.entries(phases).map(([text, phase]) => assistantMessage(text, phase));
  expect((await turn(shared, items)).message).toBe(message);
});

test.skipIf(OLDEST).each([
  ['request_user_input_async', { questions: [{ title: 'Which one?' }] }, 'question'],
  ['send_message_to_user_async', { message: 'Which one?' }, 'message'],
])('%s is declined and reported, and the model is told', async (tool, args, what) => {
  const seen = [];
  const thread = await startThread((activity) => seen.push(activity));
  const result = await turn(thread, (request) => callTool(request, tool, args));
  expect(result).toMatchObject({ status: 'completed', message: 'ok' });
  expect(seen).toContainEqual({ kind: 'declined', text: `Declined a ${what} for the user: Which one?` });
  // This model answers at once, so it may end its turn before it is told.
  await turn(thread);
  expect(lastRequest.text).toContain('will not reply');
});
