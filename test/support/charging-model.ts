// A scripted model that charges each request another amount, and keeps the bill of each thread.
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { OFFLINE_SETTINGS } from '../../scripts/codex/binary/process.ts';
import { readModelRequest, type RequestBody } from '../../scripts/codex/probe/model-request.ts';
import { sceneOf } from './scripting.ts';

/** A reply that fails the request for its length, and charges nothing. */
export const OVERFLOW = Symbol('overflow');

/** Codex asks a provider named OpenAI to compact, and writes the summary by an ordinary request with any other. */
export async function startChargingModel(script, providerName = 'scripted') {
  const bills = {};
  let requests = 0;

  function charge(thread) {
    requests += 1;
    const [input, cached, output] = [9000 + 1009 * requests, 4000 + 701 * requests, 100 + 13 * requests];
    const bill = (bills[thread] ??= { input: 0, cached: 0, output: 0, total: 0 });
    for (const [kind, count] of Object.entries({ input, cached, output, total: input + output })) bill[kind] += count;
    return {
      input_tokens: input,
      input_tokens_details: { cached_tokens: cached },
      output_tokens: output,
      output_tokens_details: { reasoning_tokens: 7 },
      total_tokens: input + output,
    };
  }

  function eventsOf(reply, thread) {
    if (reply === OVERFLOW) {
      return [{ type: 'response.failed', response: { error: { code: 'context_length_exceeded', message: 'Long.' } } }];
    }
    const usage = charge(thread);
    const id = `response_${requests}`;
    const message = { type: 'message', role: 'assistant', content: [{ type: 'output_text', text: reply }] };
    return [
      { type: 'response.created', response: { id } },
      ...[typeof reply === 'string' ? message : reply]
        .flat()
        .map((item) => ({ type: 'response.output_item.done', item })),
      { type: 'response.completed', response: { id, usage } },
    ];
  }

  const server = createServer(async (incoming, response) => {
    if (!incoming.url.endsWith('/responses')) return void response.writeHead(404).end();
    const request = readModelRequest(incoming.headers, (await json(incoming)) as RequestBody);
    const compacts = request.body.input.at(-1).type === 'compaction_trigger';
    const reply = compacts ? { type: 'compaction', encrypted_content: 'summary' } : await script(sceneOf(request));
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    for (const event of eventsOf(reply, request.threadId)) response.write(`data: ${JSON.stringify(event)}\n\n`);
    response.end();
  });
  await new Promise<void>((listening) => server.listen(0, '127.0.0.1', listening));
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1`;
  return {
    bills,
    settings: [
      'model_provider="scripted"',
      `model_providers.scripted={name="${providerName}",base_url="${url}",wire_api="responses",request_max_retries=0,stream_max_retries=0}`,
      ...OFFLINE_SETTINGS,
    ],
    close: () => new Promise((closed) => server.close(closed).closeAllConnections()),
  };
}
