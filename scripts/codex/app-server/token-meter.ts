// The tokens that a thread was charged. Codex's own total is not that: at a context overflow it becomes
// the size of the window, and the counts of input and output start again from zero.

export interface TokenUsage {
  /** With the cached input. */
  input: number;
  cached: number;
  /** With the reasoning. */
  output: number;
  total: number;
}

export interface TokenCounts {
  inputTokens: number;
  cachedInputTokens: number;
  outputTokens: number;
}

export const NO_TOKENS: TokenUsage = { input: 0, cached: 0, output: 0, total: 0 };

function sum(left: TokenUsage, right: TokenUsage): TokenUsage {
  return {
    input: left.input + right.input,
    cached: left.cached + right.cached,
    output: left.output + right.output,
    total: left.total + right.total,
  };
}

export class TokenMeter {
  #beforeOverflow = NO_TOKENS;
  #sinceOverflow = NO_TOKENS;

  get usage(): TokenUsage {
    return sum(this.#beforeOverflow, this.#sinceOverflow);
  }

  /** Takes Codex's running counts, and gives the tokens since the last overflow. */
  update({ inputTokens: input, cachedInputTokens: cached, outputTokens: output }: TokenCounts): number {
    const total = input + output;
    if (total < this.#sinceOverflow.total) this.#beforeOverflow = this.usage;
    this.#sinceOverflow = { input, cached, output, total };
    return total;
  }
}
