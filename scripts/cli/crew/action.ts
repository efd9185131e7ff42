import { findCodexHome } from '../../codex/paths.ts';
import { Client } from '../../crew/api/client.ts';
import type { Command } from '../command.ts';

type Action = Omit<Command, 'name' | 'action' | 'flags'> & Partial<Pick<Command, 'flags'>>;

/** The command `rolecast crew WORD`. */
export function crewAction(word: string, summary: string, action: Action): Command {
  return { name: 'crew', action: { word, summary }, flags: {}, neverWrites: true, ...action };
}

export function connect(): Promise<Client> {
  return Client.connect(findCodexHome());
}

/** A name or an id as part of a route. */
export function segment(operand = ''): string {
  // A URL's parser would take dots alone for a step up the path.
  return encodeURIComponent(operand.trim().replace(/^\.*$/, '?'));
}
