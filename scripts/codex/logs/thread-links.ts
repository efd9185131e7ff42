// Codex logs no role and no caller for a thread that rolecast starts, so rolecast records both.
import { appendFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { stateFolder } from '../paths.ts';

const FORMAT = 1;

export interface ThreadLink {
  thread: string;
  role: string;
  route: 'run' | 'run_role' | 'crew';
  /** The thread that called `run_role`, or that of the parent agent in a crew. */
  parent?: string;
}

export function threadLinksFile(codexHome: string): string {
  return join(stateFolder(codexHome), 'threads.jsonl');
}

/** One short append, which the system keeps whole when several processes write at once. */
export function recordThreadLink(codexHome: string, link: ThreadLink): void {
  try {
    mkdirSync(stateFolder(codexHome), { recursive: true, mode: 0o700 });
    appendFileSync(threadLinksFile(codexHome), `${JSON.stringify({ format: FORMAT, ...link })}\n`, { mode: 0o600 });
  } catch {
    // The work goes on: without the link, `usage` still counts the thread, with no role.
  }
}
