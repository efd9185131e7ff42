// The tokens that a thread was charged. Codex's own total is not that: at a context overflow it becomes
// the size of the window, and the counts of input and output start again from zero.
import { addTokens, noTokens, type Tokens } from '../tokens.ts';

export interface TokenCounts {
  inputTokens: number;
  cachedInputTokens: number;
  outputTokens: number;
}

export class TokenMeter {
  #beforeOverflow = noTokens();
  #sinceOverflow = noTokens();

  get usage(): Tokens {
    return [this.#beforeOverflow, this.#sinceOverflow].reduce(addTokens, noTokens());
  }

  /** Takes Codex's running counts, and gives the tokens since the last overflow. */
  update({ inputTokens: input, cachedInputTokens: cached, outputTokens: output }: TokenCounts): number {
    const total = input + output;
    if (total < this.#sinceOverflow.total) this.#beforeOverflow = this.usage;
    this.#sinceOverflow = { input, cached, output, total };
    return total;
  }
}
