// A thread as the report shows it.
import type { ThreadLink } from '../codex/logs/thread-links.ts';
import { addTokens, noTokens, type Tokens } from '../codex/tokens.ts';
import type { Tally } from './tally.ts';
import type { ThreadIndex } from './thread-index.ts';

export interface AgentUsage {
  id: string;
  parent: string | null;
  role: string | null;
  /** Who started it. `spawn` is Codex's spawn tool, and `codex` is Codex by itself, as for a review. */
  route: ThreadLink['route'] | 'user' | 'spawn' | 'codex';
  model: string | null;
  effort: string | null;
  tokens: Tokens;
  seconds: number;
  files: string[];
  /** The codes of the findings that are true of this agent. */
  flags: string[];
  cwd: string | null;
  startedAt: string | null;
}

export function sumTokens(parts: readonly { tokens: Tokens }[]): Tokens {
  return parts.reduce((sum, { tokens }) => addTokens(sum, tokens), noTokens());
}

/** The name that stands for an agent in the tree and in the table of roles. */
export function roleLabel({ role, route }: AgentUsage): string {
  return route === 'codex' ? `(${role})` : (role ?? '(main)');
}

export function describeAgent(index: ThreadIndex, { thread, slices, files, latestTurn }: Tally): AgentUsage {
  const header = index.header(thread);
  const link = index.links.byThread.get(thread);
  const parent = index.parentOf(thread);
  return {
    id: thread,
    parent: parent ?? null,
    role: link?.role ?? header?.role ?? header?.purpose ?? (parent ? 'default' : null),
    route: link?.route ?? (header?.purpose ? 'codex' : parent ? 'spawn' : 'user'),
    model: latestTurn?.model ?? slices.at(-1)?.model ?? null,
    effort: latestTurn?.effort ?? null,
    tokens: sumTokens(slices),
    seconds: slices.reduce((sum, { milliseconds }) => sum + milliseconds, 0) / 1000,
    files: [...files].sort(),
    flags: [],
    cwd: header?.cwd ?? null,
    startedAt: header ? new Date(header.startedAt).toISOString() : null,
  };
}

export interface CountedAgent {
  agent: AgentUsage;
  tally: Tally;
}
