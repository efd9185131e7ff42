// The CLI's side of the API.
import { setTimeout as sleep } from 'node:timers/promises';
import { parse, stringify } from 'lossless-json';
import { Refusal, refuse, type Finding } from '../../findings/findings.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { crewFile } from '../supervisor/folder.ts';
import { readToken, runningInstance, type Instance } from '../supervisor/instance.ts';
import { exchange, LOOPBACK } from './http.ts';
import type { StatusView } from './routes.ts';

const TIMEOUT_MS = 60_000;
const BETWEEN_VIEWS_MS = 150;

export class Client {
  readonly instance: Instance;
  readonly #codexHome: string;
  readonly #token: string | undefined;
  readonly #closing = new AbortController();

  constructor(codexHome: string, instance: Instance) {
    this.instance = instance;
    this.#codexHome = codexHome;
    this.#token = readToken(codexHome);
  }

  /** Undefined where no crew is running. */
  static async find(codexHome: string): Promise<Client | undefined> {
    const instance = await runningInstance(codexHome);
    return instance && new Client(codexHome, instance);
  }

  static async connect(codexHome: string): Promise<Client> {
    const client = await Client.find(codexHome);
    return client ?? refuse('crew-not-running', 'No crew is running.', { hint: `Run ${inlineCommand('crew start')}.` });
  }

  get url(): string {
    return `http://${LOOPBACK}:${this.instance.port}`;
  }

  /** A number too long for a double comes back as its digits. */
  async call<Result>(method: 'GET' | 'POST' | 'DELETE', path: string, body?: object): Promise<Result> {
    const headers = { authorization: `Bearer ${this.#token}`, ...(body && { 'content-type': 'application/json' }) };
    const request = {
      port: this.instance.port,
      method,
      path: `/api${path}`,
      headers,
      body: stringify(body),
      timeoutMs: TIMEOUT_MS,
      signal: this.#closing.signal,
    };
    const { status, text } = await exchange(request).catch(() =>
      refuse('crew-not-running', 'The supervisor has stopped answering.', {
        file: crewFile(this.#codexHome, 'log'),
        hint: `${inlineCommand('crew start')} resumes the work. Its log may say why it stopped.`,
      }),
    );
    const result = parse(text, null, (digits) => (Number.isSafeInteger(Number(digits)) ? Number(digits) : digits));
    if (status >= 400) throw new Refusal((result as { findings: Finding[] }).findings);
    return result as Result;
  }

  /** Gives up the requests under way, which would keep the process alive. */
  close(): void {
    this.#closing.abort();
  }

  status(): Promise<StatusView> {
    return this.call('GET', '/status');
  }

  /** The crew now, and again after each change. */
  async *follow(): AsyncGenerator<StatusView, never> {
    for (let view = await this.status(); ; view = await this.call('GET', `/status?after=${view.revision}`)) {
      yield view;
      await sleep(BETWEEN_VIEWS_MS);
    }
  }
}
