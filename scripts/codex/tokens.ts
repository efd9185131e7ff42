/** As in Codex, `cached` is a part of `input`, and reasoning is a part of `output`. */
export interface Tokens {
  input: number;
  cached: number;
  output: number;
  total: number;
}

export const TOKEN_KINDS = ['input', 'cached', 'output', 'total'] as const;

export function noTokens(): Tokens {
  return { input: 0, cached: 0, output: 0, total: 0 };
}

export function addTokens(sum: Tokens, more: Tokens): Tokens {
  for (const kind of TOKEN_KINDS) sum[kind] += more[kind];
  return sum;
}
