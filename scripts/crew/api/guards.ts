// What every request must pass. The API starts agents, and any web page can make a browser call 127.0.0.1.
import { isUtf8 } from 'node:buffer';
import { hash, timingSafeEqual } from 'node:crypto';
import type { HttpBindings } from '@hono/node-server';
import type { Context, MiddlewareHandler } from 'hono';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { parse } from 'lossless-json';
import type * as v from 'valibot';
import { splitBom } from '../../files/text.ts';
import { refuse } from '../../findings/findings.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { parseRequest } from '../rules/requests.ts';

export type Api = { Bindings: HttpBindings };

const MAX_BODY_BYTES = 1024 * 1024;
/** Any other refusal is a 400. */
const CODES_BY_STATUS: [ContentfulStatusCode, string[]][] = [
  [401, ['bad-token']],
  [403, ['foreign-request', 'access-refused', 'full-access-refused', 'untrusted-role']],
  [404, ['unknown-route', 'unknown-agent', 'unknown-project', 'unknown-event']],
  [409, ['name-taken', 'agent-ended', 'no-plan', 'circular-wait', 'overlapping-writers', 'crew-limit']],
  [413, ['body-too-large']],
  [415, ['not-json']],
  [500, ['unexpected']],
  [503, ['crew-not-running']],
  [507, ['state-not-saved']],
];

export function statusFor(code: string): ContentfulStatusCode {
  return CODES_BY_STATUS.find(([, codes]) => codes.includes(code))?.[0] ?? 400;
}

export const localOnly: MiddlewareHandler<Api> = ({ env: { incoming } }, next) => {
  const { host = '', origin } = incoming.headers;
  const [, port = '80'] = /^(?:127\.0\.0\.1|localhost)(?::(\d+))?$/i.exec(host) ?? ['', ''];
  if (port !== String(incoming.socket.localPort)) {
    refuse('foreign-request', 'The Host header names another server.', {
      hint: `Call http://127.0.0.1:${incoming.socket.localPort}.`,
    });
  }
  if (origin !== undefined) {
    refuse('foreign-request', 'A request with an Origin header is refused.', {
      hint: 'Web pages may not use this API.',
    });
  }
  return next();
};

export function bearerToken(token: string): MiddlewareHandler<Api> {
  const expected = hash('sha256', token, 'buffer');
  return (context, next) => {
    const given = /^Bearer +(\S+)$/i.exec(context.req.header('authorization') ?? '')?.[1] ?? '';
    if (timingSafeEqual(hash('sha256', given, 'buffer'), expected)) return next();
    context.header('www-authenticate', 'Bearer');
    return refuse('bad-token', 'The bearer token is missing or wrong.', {
      hint: `Send "Authorization: Bearer TOKEN". ${inlineCommand('crew token')} prints it.`,
    });
  };
}

function exactNumber(digits: string): number | bigint {
  return /^-?\d{16,40}$/.test(digits) && !Number.isSafeInteger(Number(digits)) ? BigInt(digits) : Number(digits);
}

async function readBytes({ env: { incoming } }: Context<Api>): Promise<Buffer> {
  const tooLarge = (): never =>
    refuse('body-too-large', 'The body is over 1 MiB.', { hint: 'Put the material in a file, and name the file.' });
  if (Number(incoming.headers['content-length']) > MAX_BODY_BYTES) tooLarge();
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of incoming.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_BODY_BYTES) tooLarge();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** No body at all counts as `{}`. */
export async function readBody<Schema extends v.GenericSchema>(
  context: Context<Api>,
  schema: Schema,
): Promise<v.InferOutput<Schema>> {
  const bytes = await readBytes(context);
  const type = context.req.header('content-type');
  if ((type !== undefined || bytes.length > 0) && !/^application\/json\s*(;|$)/i.test(type ?? '')) {
    refuse('not-json', 'The body must be JSON.', { hint: 'Send the header "Content-Type: application/json".' });
  }
  if (!isUtf8(bytes)) refuse('invalid-request', 'The body is not UTF-8.');
  let data: unknown;
  try {
    data = bytes.length === 0 ? {} : parse(splitBom(bytes.toString())[1], null, exactNumber);
  } catch (thrown) {
    const cause = thrown instanceof SyntaxError ? thrown.message : 'it is nested too deeply';
    refuse('invalid-request', `The body is not valid JSON: ${cause}.`);
  }
  return parseRequest(schema, data, 'The body');
}
