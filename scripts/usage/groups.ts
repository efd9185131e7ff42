// The rows of `--by`.
import { addTokens, noTokens, type Tokens } from '../codex/tokens.ts';
import { roleLabel, type CountedAgent } from './agents.ts';

export const GROUPINGS = ['role', 'model', 'day'] as const;
export type Grouping = (typeof GROUPINGS)[number];

export interface Group {
  name: string;
  agents: number;
  tokens: Tokens;
  seconds: number;
}

/** Days come in order, and the others with the most tokens first. An agent may count in several days or models. */
export function groupUsage(counted: readonly CountedAgent[], by: Grouping): Group[] {
  const groups = new Map<string, { ids: Set<string>; tokens: Tokens; milliseconds: number }>();
  for (const { agent, tally } of counted) {
    for (const { day, model = '(unknown)', tokens, milliseconds } of tally.slices) {
      const name = { role: roleLabel(agent), model, day }[by];
      const group = groups.get(name) ?? { ids: new Set(), tokens: noTokens(), milliseconds: 0 };
      groups.set(name, group);
      group.ids.add(agent.id);
      addTokens(group.tokens, tokens);
      group.milliseconds += milliseconds;
    }
  }
  return [...groups]
    .map(([name, { ids, tokens, milliseconds }]) => ({ name, agents: ids.size, tokens, seconds: milliseconds / 1000 }))
    .sort(
      (left, right) => (by === 'day' ? 0 : right.tokens.total - left.tokens.total) || (left.name < right.name ? -1 : 1),
    );
}
