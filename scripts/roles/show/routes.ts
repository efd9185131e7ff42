// What of a role holds on each route. The answers come from the plans that `run` and `run_role` would start.
import { refuseTooOld } from '../../codex/app-server/server.ts';
import type { ThreadSettings } from '../../codex/app-server/thread-start.ts';
import { versionHas } from '../../codex/binary/versions.ts';
import { accessAt } from '../../codex/file-rules.ts';
import { managedSettings } from '../../codex/loader/layers.ts';
import type { LoadedConfig } from '../../codex/loader/load-config.ts';
import type { Role } from '../../codex/loader/role-discovery.ts';
import { IDENTITY_KEYS, ignoredKeys } from '../../codex/loader/role-effects.ts';
import { agentTypeHidden } from '../../codex/loader/subagent-tools.ts';
import { sameValue } from '../../files/toml/confirm.ts';
import { formatKey } from '../../files/toml/format.ts';
import { isTable, mergeTables, textAt, valueAt, type KeyPath, type Table, type Value } from '../../files/toml/parse.ts';
import { attempt, type Finding } from '../../findings/findings.ts';
import { predictToolCall } from '../../mcp/plan.ts';
import { namedSandbox, type SandboxMode } from '../../runner/access.ts';
import { clearsMcpServers } from '../../runner/mcp-servers.ts';
import { planRun } from '../../runner/plan-run.ts';
import { resolveRole, type RunnableRole } from '../../runner/runnable-role.ts';

export const ROUTES = ['spawn_agent', 'run_role', 'run'] as const;
export type RouteName = (typeof ROUTES)[number];

export interface Route {
  /** Why the role does not start this way; null where it does. */
  refusal: string | null;
  /** Here and in the next three, null stands for the parent's, or in `run` for the user's default. */
  model: string | null;
  effort: string | null;
  sandbox: string | null;
  webSearch: string | null;
  /** The role's settings that have no effect, or not their whole effect. */
  ignored: string[];
}

/** A default model for subagents comes with its own effort, and not with the parent's. */
const MODEL_DEFAULT = "model's default";

/** A setting is a key of the role file, or a member of one of these tables. */
const SPLIT_TABLES = ['features', 'skills', 'mcp_servers', 'sandbox_workspace_write'];

export function settingPaths(data: Table): KeyPath[] {
  return Object.entries(data).flatMap(([key, value]): KeyPath[] => {
    if (IDENTITY_KEYS.includes(key) || key === 'developer_instructions') return [];
    const members = SPLIT_TABLES.includes(key) && isTable(value) ? Object.keys(value) : [];
    return members.length > 0 ? members.map((member) => [key, member]) : [[key]];
  });
}

function refused(refusal: string): Route {
  return { refusal, model: null, effort: null, sandbox: null, webSearch: null, ignored: [] };
}

function spawnRoute(role: Role | undefined, loaded: LoadedConfig): Route {
  const { findings, tools, config, codex } = loaded;
  if (role ? role.status !== 'ok' : !loaded.starts || tools.switchedOffBy) {
    const causes = [...(role?.findings ?? []), ...findings];
    const cause =
      causes.find(({ severity }) => severity === 'error') ??
      causes.find(({ code }) => code === (role?.layer.trusted === false ? 'untrusted-project' : 'subagents-off'));
    return refused(cause?.message ?? `The role is ${role?.status}.`);
  }
  if (!tools.offersAgentType) return refused(agentTypeHidden(codex).message);
  const data = role?.toml?.data ?? {};
  const idle = [...ignoredKeys(data, codex.version).map(formatKey), ...(role?.ignored ?? [])];
  const isIgnored = (path: KeyPath): boolean => idle.includes(formatKey(path)) || idle.includes(path[0] ?? '');
  const own = (key: string): string | undefined => (isIgnored([key]) ? undefined : textAt(data, key));
  const defaultModel = textAt(config, 'agents', 'default_subagent_model');
  return {
    refusal: null,
    model: own('model') ?? defaultModel ?? null,
    effort:
      own('model_reasoning_effort') ??
      textAt(config, 'agents', 'default_subagent_reasoning_effort') ??
      (defaultModel === undefined ? null : MODEL_DEFAULT),
    sandbox: own('sandbox_mode') ?? null,
    webSearch: own('web_search') ?? null,
    ignored: settingPaths(data).filter(isIgnored).map(formatKey),
  };
}

/** Whether all that was asked for is part of what the thread gets. */
function isWithin(asked: Value | undefined, got: Value | undefined): boolean {
  if (Array.isArray(asked) && Array.isArray(got)) return asked.every((each) => got.some((it) => sameValue(each, it)));
  if (isTable(asked) && isTable(got)) return Object.entries(asked).every(([key, each]) => isWithin(each, got[key]));
  return sameValue(asked, got);
}

function modeOf({ sandbox: { files } }: ThreadSettings): SandboxMode {
  if (accessAt(files, ':root') === 'write') return 'danger-full-access';
  return files.some(({ access }) => access === 'write') ? 'workspace-write' : 'read-only';
}

interface ThreadPlan {
  settings: ThreadSettings;
  /** The settings that the plan itself says it drops. */
  leftOut?: string[];
}

function settingApplies(
  path: KeyPath,
  role: RunnableRole,
  thread: ThreadPlan,
  config: Table,
  loaded: LoadedConfig,
): boolean {
  const [key = '', member] = path;
  const { sandbox, neverAsks } = thread.settings;
  const asked = valueAt(role.settings, path);
  if (asked === undefined || thread.leftOut?.includes(formatKey(path))) return false;
  // The thread's sandbox takes the place of these keys.
  if (['sandbox_mode', 'default_permissions', 'permissions'].includes(key)) {
    const named = namedSandbox(role, loaded);
    return modeOf(thread.settings) === (key === 'sandbox_mode' ? asked : named);
  }
  if (member === 'network_access' && key === 'sandbox_workspace_write') return sandbox.network.enabled === asked;
  if (key === 'sandbox_workspace_write') {
    return !Array.isArray(asked) || asked.every((root) => accessAt(sandbox.files, String(root)) === 'write');
  }
  // Nobody is there to approve, so every request is declined.
  if (key === 'approval_policy') return asked === 'never' && (neverAsks || config.approval_policy === asked);
  if (key === 'approvals_reviewer') return asked === 'user';
  if (key !== 'mcp_servers') return isWithin(asked, valueAt(config, path));
  if (clearsMcpServers(role)) return true;
  const isOn = (server: Value | undefined): boolean => isTable(server) && server.enabled !== false;
  return isOn(asked) === isOn(valueAt(mergeTables(loaded.config, config), path));
}

function threadRoute(name: string, data: Table, loaded: LoadedConfig, plan: () => ThreadPlan): Route {
  const faults: Finding[] = [];
  const thread = attempt(faults, () =>
    versionHas('confinedThreads', loaded.codex) ? plan() : refuseTooOld(loaded.codex),
  );
  if (!thread) return refused(faults[0]?.message ?? '');
  const role = resolveRole(loaded, name);
  const config = mergeTables(thread.settings.config, managedSettings(loaded.layers));
  return {
    refusal: null,
    model: textAt(config, 'model') ?? null,
    effort: textAt(config, 'model_reasoning_effort') ?? null,
    sandbox: modeOf(thread.settings),
    webSearch: textAt(config, 'web_search') ?? null,
    ignored: settingPaths(data)
      .filter((path) => !settingApplies(path, role, thread, config, loaded))
      .map(formatKey),
  };
}

/** `role` is undefined for a built-in one. */
export function predictRoutes(name: string, role: Role | undefined, loaded: LoadedConfig): Record<RouteName, Route> {
  const data = role?.toml?.data ?? {};
  return {
    spawn_agent: spawnRoute(role, loaded),
    run_role: threadRoute(name, data, loaded, () => predictToolCall(name, loaded)),
    run: threadRoute(name, data, loaded, () => planRun({ role: name }, loaded)),
  };
}
