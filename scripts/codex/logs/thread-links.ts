// Codex logs no role and no caller for a thread that rolecast starts, so rolecast records both.
import { appendFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { stateFolder } from '../paths.ts';

export const FORMAT = 1;
export const ROUTES = ['run', 'run_role', 'crew'] as const;

/** What a role's file names. A key that it leaves out is missing here too. */
export interface RoleRequest {
  sandbox?: string;
  model?: string;
}

export interface ThreadLink {
  thread: string;
  role: string;
  route: (typeof ROUTES)[number];
  /** The thread that called `run_role`, or that of the parent agent in a crew. */
  parent?: string;
  /** As the role stood when the thread began. Without it, `usage` goes by the role's file as it is now. */
  asked?: RoleRequest;
}

export interface StoredLink extends ThreadLink {
  /** Shared by the threads of one supervisor, which may have no common parent: a dispatcher's thread starts late. */
  crew?: string;
}

export function threadLinksFile(codexHome: string): string {
  return join(stateFolder(codexHome), 'threads.jsonl');
}

/** One short append, which the system keeps whole when several processes write at once. */
export function recordThreadLink(codexHome: string, link: ThreadLink): void {
  const crew = link.route === 'crew' ? new Date(performance.timeOrigin).toISOString() : undefined;
  try {
    mkdirSync(stateFolder(codexHome), { recursive: true, mode: 0o700 });
    appendFileSync(threadLinksFile(codexHome), `${JSON.stringify({ format: FORMAT, ...link, crew })}\n`, {
      mode: 0o600,
    });
  } catch {
    // The work goes on: without the link, `usage` still counts the thread, with no role.
  }
}
