// What a thread is asked to start with, and the check of what it really got.
import { valueAt, type Table } from '../../files/toml/parse.ts';
import { refuse } from '../../findings/findings.ts';
import { accessAt } from '../file-rules.ts';
import { listAll } from './ask.ts';
import { profileName, type Sandbox } from './sandbox.ts';
import type { AppServer } from './server.ts';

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
  /** Codex then refuses every request for approval itself. Otherwise the requests must come to us, who decline them. */
  neverAsks: boolean;
  tools?: ToolSpec[];
  /** Codex keeps no log of the thread. */
  ephemeral?: boolean;
  /** In place of the server's. Codex may mark it as trusted in config.toml, so this is for a scratch home only. */
  scratchCwd?: string;
}

export interface OpenedThread {
  thread: { id: string };
  model: string;
  activePermissionProfile?: { id: string } | null;
  approvalPolicy: unknown;
  approvalsReviewer: string;
  sandbox: { type: string; networkAccess?: unknown; writableRoots?: string[] };
}

/** The features that give an agent more reach. Codex is asked whether they are really off. */
const CHECKED_FEATURES = ['apps', 'plugins', 'memories', 'multi_agent_v2', 'shell_tool'];
const ADMINISTRATOR_HINT = "Your administrator's requirements.toml or managed_config.toml may set it.";

export function threadParams({
  instructions,
  config,
  sandbox,
  neverAsks,
  ephemeral,
  scratchCwd,
}: ThreadSettings): object {
  return {
    config,
    developerInstructions: instructions,
    permissions: profileName(sandbox),
    // Any other reviewer is a model, which could approve a way out of the sandbox without asking us.
    approvalsReviewer: 'user',
    approvalPolicy: neverAsks ? 'never' : undefined,
    ephemeral,
    cwd: scratchCwd,
  };
}

/** By Codex's own summary of the sandbox, which also shows a profile that we have misread. */
function isWider(
  { type, networkAccess, writableRoots = [] }: OpenedThread['sandbox'],
  { files, network }: Sandbox,
): boolean {
  if (networkAccess === true && network.enabled !== true) return true;
  if (type === 'readOnly') return false;
  if (type !== 'workspaceWrite') return accessAt(files, ':root') !== 'write';
  return (
    !files.some(({ access }) => access === 'write') || writableRoots.some((root) => accessAt(files, root) !== 'write')
  );
}

/** Refuses a thread that got more than was asked for. Call it before the first turn. */
export async function requireGranted(server: AppServer, opened: OpenedThread, settings: ThreadSettings): Promise<void> {
  const { activePermissionProfile: profile, approvalPolicy, approvalsReviewer, sandbox } = opened;
  if (profile?.id !== profileName(settings.sandbox) || isWider(sandbox, settings.sandbox)) {
    refuse('sandbox-not-granted', 'Codex gave the thread another sandbox than the one asked for, so nothing ran.', {
      hint: "Your administrator's `allowed_sandbox_modes` or `allowed_permission_profiles` may forbid this one.",
    });
  }
  if (approvalPolicy !== 'never' && (settings.neverAsks || approvalsReviewer !== 'user')) {
    const message = `Codex set the thread's \`approvals_reviewer\` to ${approvalsReviewer} and kept approvals on, so a way out of the sandbox could be approved. Nothing ran.`;
    refuse('limit-not-held', message, { hint: ADMINISTRATOR_HINT });
  }
  const features = await listAll<{ name: string; enabled: boolean }>(server, 'experimentalFeature/list', {
    threadId: opened.thread.id,
  });
  const kept = features.find(
    ({ name, enabled }) =>
      enabled && CHECKED_FEATURES.includes(name) && valueAt(settings.config, ['features', name]) === false,
  );
  if (kept)
    refuse('limit-not-held', `Codex kept \`features.${kept.name}\` on for the thread, so nothing ran.`, {
      hint: ADMINISTRATOR_HINT,
    });
}
