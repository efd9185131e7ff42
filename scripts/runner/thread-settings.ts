// The settings of a thread that runs a role within its access. What Codex would not hold is refused here.
import { sandboxSettings } from '../codex/app-server/sandbox.ts';
import type { ThreadSettings } from '../codex/app-server/thread-start.ts';
import { featuresOff } from '../codex/loader/features.ts';
import { forcedSettings, type ForcedSetting } from '../codex/loader/forced-settings.ts';
import { layerSetting } from '../codex/loader/layers.ts';
import type { LoadedConfig } from '../codex/loader/load-config.ts';
import { allowedValues } from '../codex/loader/requirements.ts';
import { withAbsolutePaths } from '../codex/loader/setting-paths.ts';
import { skillRules } from '../codex/loader/skills.ts';
import { locationOf } from '../files/toml/locations.ts';
import { isTable, mergeTables, valueAt, type KeyPath, type Table, type Value } from '../files/toml/parse.ts';
import { error, Refusal, refuse } from '../findings/findings.ts';
import type { Access } from './access.ts';
import { chooseSandbox } from './choose-sandbox.ts';
import { allMcpServers, ownMcpServers } from './mcp-servers.ts';
import type { RunnableRole } from './runnable-role.ts';

/** Agents that Codex starts by itself escape every limit and every count of tokens. */
const BACKGROUND_AGENTS = ['multi_agent_v2', 'memories'];
/** With `agents.enabled = false` these give no agent more reach, so an administrator may keep them on. */
const UNNEEDED_FEATURES = ['multi_agent', 'enable_fanout', 'goals'];

/** Nobody is there to answer. This removes `request_user_input` and `request_user_input_async`. */
const NO_QUESTIONS: Table = { tools: { experimental_request_user_input: { enabled: false } } };

function leavesOf(settings: Table, keep: (path: KeyPath) => boolean, path: KeyPath = []): Table {
  const entries = Object.entries(settings).flatMap(([key, value]): [string, Value | undefined][] => {
    if (isTable(value)) return [[key, leavesOf(value, keep, [...path, key])]];
    return keep([...path, key]) ? [[key, value]] : [];
  });
  return Object.fromEntries(entries);
}

/** The app server takes no `--profile`, so the thread is given the profile's settings that no project overrides. */
function settingsOfProfile({ layers }: LoadedConfig): Table {
  const profile = layers.find(({ kind }) => kind === 'profile');
  if (!profile) return {};
  if ('hooks' in profile.settings) {
    refuse(
      'limit-not-held',
      "Codex's app server cannot load a profile's `hooks`, so an agent would run without them.",
      {
        ...locationOf(profile.config, 'hooks'),
        hint: 'Move them to config.toml, or leave out --profile.',
      },
    );
  }
  const { agents: _roles, sandbox_mode: _mode, ...settings } = withAbsolutePaths(profile.settings, profile.folder);
  return leavesOf(settings, (path) => layerSetting(layers, path) === profile);
}

function limitSettings(role: RunnableRole, config: Table, access: Access): Table {
  // Tables merge, so a server is gone only when it is switched off by name.
  const unwanted = Object.keys(allMcpServers(role, config)).filter((name) => !Object.hasOwn(access.mcpServers, name));
  return {
    web_search: access.webSearch,
    mcp_servers: Object.fromEntries(unwanted.map((name) => [name, { enabled: false }])),
    agents: { enabled: false },
    features: featuresOff([...access.featuresOff, ...BACKGROUND_AGENTS], mergeTables(config, role.settings)),
  };
}

export function requireNotForced(limits: Table, loaded: LoadedConfig): void {
  const findings = forcedSettings(limits, loaded).map(({ key, ...location }) =>
    error(
      'limit-not-held',
      `Your administrator sets \`${key}\`, which gives the agent more than it may have. Nothing ran.`,
      {
        ...location,
        hint: 'That setting wins over every other. Ask your administrator, or use a role that allows it.',
      },
    ),
  );
  if (findings.length > 0) throw new Refusal(findings);
}

/** What could approve a way out of the sandbox in our place. */
function otherApprover(
  { settings, file }: RunnableRole,
  { requirements, report }: LoadedConfig,
): ForcedSetting | undefined {
  const reviewers = allowedValues(requirements, 'allowed_approvals_reviewers');
  const forcing =
    reviewers && !reviewers.includes('user')
      ? 'allowed_approvals_reviewers'
      : requirements.settings.auto_review && 'auto_review';
  if (typeof forcing === 'string') return { key: forcing, ...locationOf(requirements.toml, forcing) };
  const hookFile = valueAt(settings, ['hooks', 'PermissionRequest']) ? file : report?.approvalHook;
  return hookFile === undefined ? undefined : { key: 'hooks.PermissionRequest', file: hookFile, line: 1 };
}

export function mayNeverAsk({ requirements }: LoadedConfig): boolean {
  return allowedValues(requirements, 'allowed_approval_policies')?.includes('never') ?? true;
}

function mustNeverAsk(role: RunnableRole, loaded: LoadedConfig): boolean {
  const approver = otherApprover(role, loaded);
  if (!approver || mayNeverAsk(loaded)) return approver !== undefined;
  const { key, ...location } = approver;
  return refuse(
    'limit-not-held',
    `\`${key}\` could approve a way out of the sandbox, and \`allowed_approval_policies\` keeps approvals on. Nothing ran.`,
    {
      ...location,
      hint: 'Ask your administrator to allow the approval policy "never", with which every request is refused.',
    },
  );
}

export function threadSettings(
  role: RunnableRole,
  loaded: LoadedConfig,
  access: Access,
  sandbox = chooseSandbox(role, access, loaded),
): ThreadSettings {
  const { config, place } = loaded;
  const limits = limitSettings(role, config, access);
  requireNotForced(limits, loaded);
  const { sandbox_mode: _mode, sandbox_workspace_write: _writes, permissions: _profiles, ...settings } = role.settings;
  const ofProfile = settingsOfProfile(loaded);
  const layers: Table[] = [
    ofProfile,
    { ...settings, mcp_servers: ownMcpServers(role, config) },
    // Codex adds up these entries across layers, where a merge would keep only the last list.
    { skills: { config: [...skillRules(ofProfile), ...skillRules(settings)] } },
    { features: featuresOff(UNNEEDED_FEATURES, config) },
    NO_QUESTIONS,
    limits,
    sandboxSettings(sandbox, place.cwd),
  ];
  return {
    instructions: role.instructions,
    sandbox,
    neverAsks: mustNeverAsk(role, loaded),
    config: layers.reduce(mergeTables, {}),
  };
}
