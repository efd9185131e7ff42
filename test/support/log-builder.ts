// Writes logs in the shape of Codex's, for cases that the real binary cannot be made to produce, and for the benchmark.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

let lastId = 0;

/** A UUIDv7 of this time. Later calls sort later. */
export function idAt(time: number): string {
  const hex = time.toString(16).padStart(12, '0');
  return `${hex.slice(0, 8)}-${hex.slice(8)}-7000-8000-${(++lastId).toString(16).padStart(12, '0')}`;
}

export function usageOf(input: number, cached = 0, output = 0): object {
  return {
    input_tokens: input,
    cached_input_tokens: cached,
    output_tokens: output,
    reasoning_output_tokens: 0,
    total_tokens: input + output,
  };
}

export class LogBuilder {
  readonly id: string;
  readonly lines: string[] = [];
  /** The time of the next record. */
  now: number;
  readonly #startedAt: string;
  #total: [number, number, number] = [0, 0, 0];

  /** `header` is laid over the first record's payload. */
  constructor(start: string | number, header: object = {}) {
    this.now = new Date(start).getTime();
    this.#startedAt = new Date(start).toISOString();
    this.id = idAt(this.now);
    this.add('session_meta', { id: this.id, cli_version: '0.177.3', source: 'cli', ...header });
  }

  get text(): string {
    return `${this.lines.join('\n')}\n`;
  }

  at(time: string): this {
    this.now = Date.parse(time);
    return this;
  }

  wait(milliseconds: number): this {
    this.now += milliseconds;
    return this;
  }

  add(type: string, payload: object): this {
    this.lines.push(JSON.stringify({ timestamp: new Date(this.now), ordinal: this.lines.length, type, payload }));
    return this;
  }

  event(type: string, fields: object = {}): this {
    return this.add('event_msg', { type, ...fields });
  }

  turn(model = 'gpt-5.5', effort = 'low'): this {
    const turn = { turn_id: idAt(this.now) };
    return this.event('task_started', turn).add('turn_context', { ...turn, model, effort });
  }

  say(text: string): this {
    return this.add('response_item', { type: 'message', role: 'assistant', content: [{ type: 'output_text', text }] });
  }

  /** One request's `token_count`. */
  charge(input: number, cached = 0, output = 0): this {
    this.#total = [this.#total[0] + input, this.#total[1] + cached, this.#total[2] + output];
    const info = { total_token_usage: usageOf(...this.#total), last_token_usage: usageOf(input, cached, output) };
    return this.event('token_count', { info });
  }

  patch(file: string, content = 'text'): this {
    const item = { type: 'FileChange', changes: { [file]: { type: 'add', content } }, status: 'completed' };
    return this.event('item_completed', { item });
  }

  end(milliseconds: number): this {
    return this.event('task_complete', { duration_ms: milliseconds });
  }

  pathIn(codexHome: string): string {
    const name = `rollout-${this.#startedAt.slice(0, 19).replaceAll(':', '-')}-${this.id}.jsonl`;
    return join(codexHome, 'sessions', ...this.#startedAt.slice(0, 10).split('-'), name);
  }

  save(codexHome: string, text: string | Buffer = this.text): string {
    const path = this.pathIn(codexHome);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
    return path;
  }
}
