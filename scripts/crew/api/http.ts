// One request to loopback. Not with fetch, which refuses some ports and may go through the user's proxy.
import { request, type OutgoingHttpHeaders } from 'node:http';
import { text } from 'node:stream/consumers';

export const LOOPBACK = '127.0.0.1';

interface Exchange {
  port: number;
  method: string;
  path: string;
  headers?: OutgoingHttpHeaders;
  body?: string;
  timeoutMs: number;
  signal?: AbortSignal;
}

export function exchange({ body, timeoutMs, ...options }: Exchange): Promise<{ status: number; text: string }> {
  return new Promise((done, failed) => {
    const sent = request({ ...options, host: LOOPBACK, agent: false, timeout: timeoutMs }, (response) => {
      text(response).then((received) => done({ status: response.statusCode ?? 0, text: received }), failed);
    });
    sent.on('timeout', () => sent.destroy(Object.assign(new Error('No answer'), { code: 'ETIMEDOUT' })));
    sent.on('error', failed).end(body);
  });
}
