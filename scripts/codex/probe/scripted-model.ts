// Plays the model on loopback, so that the real Codex can be watched with no account and no network.
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { OFFLINE_SETTINGS } from '../binary/process.ts';
import { readModelRequest, type Item, type ModelRequest, type RequestBody } from './model-request.ts';

/** The provider's error. With a `status` it is an HTTP error; without one, a stream that ends in `response.failed`. */
export interface ErrorReply {
  error: { type?: string; code?: string; message?: string; resets_at?: number };
  status?: number;
  headers?: Record<string, string>;
}

/** A string is a final message. */
export type Reply = string | Item | Item[] | ErrorReply;
export type Script = (request: ModelRequest) => Reply | Promise<Reply>;

export interface ScriptedModel {
  /** Lines for `-c`, or for the top of a config.toml, that point Codex here and keep it off the network. */
  settings: string[];
  close(): Promise<void>;
}

let lastId = 0;

function nextId(prefix: string): string {
  lastId += 1;
  return `${prefix}_${lastId}`;
}

export function callTool(request: ModelRequest, name: string, args: object): Item {
  const namespace = request.tools.find((tool) => tool.name === name)?.namespace;
  return { type: 'function_call', call_id: nextId('call'), name, namespace, arguments: JSON.stringify(args) };
}

/** Some models are shown a tool only after they have searched for it. */
export function searchTools(query: string): Item {
  return { type: 'tool_search_call', call_id: nextId('call'), execution: 'client', arguments: { query } };
}

export function assistantMessage(text: string, phase?: string): Item & { id: string; phase?: string } {
  return { type: 'message', role: 'assistant', id: nextId('msg'), phase, content: [{ type: 'output_text', text }] };
}

function isErrorReply(reply: Reply): reply is ErrorReply {
  return typeof reply === 'object' && 'error' in reply;
}

function eventsOf(reply: Reply, id: string, tokens: number): { type: string; item?: Item; response?: object }[] {
  if (isErrorReply(reply)) return [{ type: 'response.failed', response: { id, error: reply.error } }];
  const items = typeof reply === 'string' ? [assistantMessage(reply)] : [reply].flat();
  const usage = { input_tokens: tokens, output_tokens: 0, total_tokens: tokens };
  return [
    ...items.map((item) => ({ type: 'response.output_item.done', item })),
    { type: 'response.completed', response: { id, usage } },
  ];
}

function send(response: ServerResponse, reply: Reply, tokens: number): void {
  if (isErrorReply(reply) && reply.status) {
    return void response.writeHead(reply.status, reply.headers).end(JSON.stringify({ error: reply.error }));
  }
  const id = nextId('response');
  const events = [{ type: 'response.created', response: { id } }, ...eventsOf(reply, id, tokens)];
  response.writeHead(200, { 'content-type': 'text/event-stream' });
  response.end(events.map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`).join(''));
}

/** A script that throws fails the turn with its message. */
export async function startScriptedModel(script: Script, tokensPerReply = 0): Promise<ScriptedModel> {
  const answer = async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    if (request.method !== 'POST' || !request.url?.endsWith('/responses')) return void response.writeHead(404).end();
    try {
      send(
        response,
        await script(readModelRequest(request.headers, (await json(request)) as RequestBody)),
        tokensPerReply,
      );
    } catch (thrown) {
      response.writeHead(400).end(JSON.stringify({ error: { message: String(thrown) } }));
    }
  };
  const server = createServer((request, response) => void answer(request, response));
  await new Promise<void>((listening, failed) => server.once('error', failed).listen(0, '127.0.0.1', listening));
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1`;
  return {
    settings: [
      'model_provider="scripted"',
      `model_providers.scripted={name="scripted",base_url="${url}",wire_api="responses",request_max_retries=0,stream_max_retries=0}`,
      ...OFFLINE_SETTINGS,
    ],
    close: () => new Promise((closed) => server.close(() => closed()).closeAllConnections()),
  };
}
