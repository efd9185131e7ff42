// What a thread is asked to start with, and the check of what it really got.
import type { Table } from '../../files/toml/parse.ts';
import { refuse } from '../../findings/findings.ts';
import { isGranted, type Sandbox } from './sandbox.ts';

export interface ToolSpec {
  name: string;
  description: string;
  inputSchema: object;
}

export interface ThreadSettings {
  instructions?: string;
  /** Laid over the user's config. It holds the settings of `sandbox`. */
  config: Table;
  sandbox: Sandbox;
  tools?: ToolSpec[];
}

export interface OpenedThread {
  thread: { id: string };
  model: string;
  activePermissionProfile?: { id: string } | null;
}

export function threadParams({ instructions, config }: ThreadSettings): object {
  // Any other reviewer is a model, which could approve a way out of the sandbox without asking us.
  return { config, developerInstructions: instructions, approvalsReviewer: 'user' };
}

export function requireGranted(opened: OpenedThread, settings: ThreadSettings): void {
  if (!isGranted(settings.sandbox, opened.activePermissionProfile?.id)) {
    refuse('sandbox-not-granted', 'Codex gave the thread another sandbox than the one asked for, so nothing ran.', {
      hint: "Your organisation's Codex requirements may forbid this sandbox, or permission profiles of one's own.",
    });
  }
}
