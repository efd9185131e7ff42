// What each request was charged, from Codex's two kinds of token records.
import { noTokens, TOKEN_KINDS, type Tokens } from '../tokens.ts';
import { asCount, asFields } from './json-fields.ts';

/** Codex's own `total_tokens` is not used: after an overflow it holds a full window that nobody was charged. */
export function readTokens(value: unknown): Tokens | undefined {
  const usage = asFields(value);
  const [input, output] = [asCount(usage?.input_tokens), asCount(usage?.output_tokens)];
  if (input === undefined || output === undefined) return undefined;
  return { input, cached: asCount(usage?.cached_input_tokens) ?? 0, output, total: input + output };
}

/** Turns the running totals of `token_count` events into charges. Codex repeats, inherits and resets those totals. */
export class RunningTotal {
  #previous: Tokens | undefined;

  constructor(startsAtZero: boolean) {
    this.#previous = startsAtZero ? noTokens() : undefined;
  }

  get isKnown(): boolean {
    return this.#previous !== undefined;
  }

  /** What was charged since the previous event, or undefined if this one repeats it. `last` is the latest request. */
  advance(total: Tokens, last: Tokens | undefined): Tokens | undefined {
    const previous = this.#previous;
    this.#previous = total;
    if (!previous) return last ?? total;
    const growth = noTokens();
    for (const kind of TOKEN_KINDS) growth[kind] = total[kind] - previous[kind];
    if (TOKEN_KINDS.every((kind) => growth[kind] === 0)) return undefined;
    // The growth also covers a request whose own event is lost. Less than the latest request means a reset.
    return TOKEN_KINDS.every((kind) => growth[kind] >= (last?.[kind] ?? 0)) ? growth : (last ?? total);
  }
}
