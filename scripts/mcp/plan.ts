// What `run_role` gives a role: no writes, and nothing that its caller lacks.
import { dirname } from 'node:path';
import type { AppServer } from '../codex/app-server/server.ts';
import type { ThreadSettings } from '../codex/app-server/thread-start.ts';
import { accessAt, type FileRule } from '../codex/file-rules.ts';
import type { LoadedConfig } from '../codex/loader/load-config.ts';
import { findSkills, skillRules } from '../codex/loader/skills.ts';
import { ancestors, linkTarget, realPath } from '../files/paths.ts';
import { formatKey } from '../files/toml/format.ts';
import { isTable, mergeTables, tableAt, type Table } from '../files/toml/parse.ts';
import { info, refuse, warning, type Finding } from '../findings/findings.ts';
import { accessOf, askedBy, describeAccess, intersectLimits, MCP_FEATURES } from '../runner/access.ts';
import { clearsMcpServers } from '../runner/mcp-servers.ts';
import { profileLimits, roleProfile } from '../runner/permissions.ts';
import type { RunPlan } from '../runner/run-role.ts';
import { resolveRole, type RunnableRole } from '../runner/runnable-role.ts';
import { mayNeverAsk, requireNotForced, threadSettings } from '../runner/thread-settings.ts';
import { narrowerSearch, webSearchOf } from '../runner/web-search.ts';
import type { CallerFlags } from './caller-flags.ts';
import { askCallerThread, narrowestFiles, overlaysOf, providerSettings, withinOverlays } from './caller-limits.ts';
import type { Caller } from './caller.ts';
import { limitsOnly } from './limits-only.ts';
import { readOnlyTools } from './read-only-tools.ts';

/** They bring tools that nobody has marked as read-only, that write files, or that install programs. */
const FEATURES_OFF = [
  ...MCP_FEATURES,
  'image_generation',
  'request_permissions_tool',
  'skill_mcp_dependency_install',
  'tool_suggest',
];
/** Tools and parts of the prompt that one read-only turn cannot use. */
const LEAN_PROMPT: Table = {
  include_apps_instructions: false,
  include_collaboration_mode_instructions: false,
  features: { sleep_tool: false },
  tools: { update_plan: { enabled: false } },
};
/** One spawns agents, and the other writes files. */
const OUR_SKILLS = ['cast-subagents', 'role-creator'];
const NAMES_SHOWN = 10;

export interface ToolCall {
  role: string;
  caller: Caller;
  flags?: CallerFlags;
}

/** We read the role's file outside the sandbox, so a link must not lead us to what the caller may not read. */
function requireNotRedirected(file: string | undefined, files: readonly FileRule[]): void {
  if (file === undefined || realPath(file) === file) return;
  const mayBeHidden = accessAt(files, file) === 'deny' || files.some(({ glob }) => glob);
  const linkInWritable = (path: string): boolean =>
    linkTarget(path) !== undefined && accessAt(files, dirname(path)) === 'write';
  if (!mayBeHidden || !ancestors(file).some(linkInWritable)) return;
  refuse(
    'linked-role-file',
    "The role's file is reached through a link that the caller could have changed, so it does not run.",
    {
      file,
      hint: 'Put a copy in place of the link.',
    },
  );
}

function listed(names: readonly string[]): string {
  return (
    names.slice(0, NAMES_SHOWN).join(', ') +
    (names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more` : '')
  );
}

/** As in a spawn, a role that names no model has its caller's. */
function inheritedModel(settings: Table, { model, effort }: Caller): Table {
  return settings.model === undefined ? { model, model_reasoning_effort: effort } : {};
}

function narrowedRole(
  whole: RunnableRole,
  caller: Caller,
  { config }: LoadedConfig,
): { role: RunnableRole; leftOut: string[] } {
  const { settings, leftOut } = limitsOnly(whole.settings);
  const asked = webSearchOf(mergeTables(config, settings));
  const search = narrowerSearch(asked, webSearchOf(config));
  const servers = Object.entries(tableAt(settings, 'mcp_servers'));
  const off = servers.filter(
    ([name, server]) => isTable(server) && server.enabled === false && name in tableAt(config, 'mcp_servers'),
  );
  const unknown = servers.filter(
    ([name, server]) => isTable(server) && server.enabled !== false && !(name in tableAt(config, 'mcp_servers')),
  );
  const mcp = off.length > 0 || clearsMcpServers(whole) ? Object.fromEntries(off) : undefined;
  return {
    role: {
      ...whole,
      settings: { ...inheritedModel(settings, caller), ...settings, web_search: search, mcp_servers: mcp },
    },
    leftOut: [
      ...leftOut,
      ...(search === asked ? [] : ['web_search']),
      ...unknown.map(([name]) => formatKey(['mcp_servers', name])),
    ],
  };
}

/** The skills that come with Codex need writes or the network. They go by name: `skills.bundled` would delete them. */
function withoutUnusableSkills(config: Table, loaded: LoadedConfig): Table {
  const bundled = findSkills(loaded).filter(({ scope }) => scope === 'system');
  const off = [...bundled.map(({ name }) => name), ...OUR_SKILLS].map((name) => ({ name, enabled: false }));
  return mergeTables(config, { skills: { config: [...skillRules(config), ...off] } });
}

/** For a caller that is like the config, and has no limits of its own. Codex is not asked. */
export function predictToolCall(name: string, loaded: LoadedConfig): { settings: ThreadSettings; leftOut: string[] } {
  const { role, leftOut } = narrowedRole(resolveRole(loaded, name), { cwd: loaded.place.cwd }, loaded);
  const access = accessOf(role, loaded, []);
  const featuresOff = [...access.featuresOff, ...FEATURES_OFF];
  const settings = threadSettings(role, loaded, { ...access, featuresOff });
  return { settings: { ...settings, neverAsks: mayNeverAsk(loaded) }, leftOut };
}

export async function planToolCall(
  { role: name, caller, flags }: ToolCall,
  loaded: LoadedConfig,
  server: AppServer,
): Promise<RunPlan> {
  const thread = await askCallerThread(server, caller);
  const overlays = overlaysOf(flags, thread, loaded);
  const callerFiles = caller.files ?? narrowestFiles(overlays, loaded);
  for (const role of loaded.roles.filter((each) => each.name === name))
    requireNotRedirected(role.file, callerFiles ?? []);
  const whole = resolveRole(loaded, name);
  const { role, leftOut } = narrowedRole(whole, caller, loaded);
  const findings: Finding[] = [];
  const asked = askedBy(whole, loaded);
  if (asked.sandbox !== undefined && asked.sandbox !== 'read-only') {
    findings.push(
      warning('runs-read-only', `${name} may write, but ran read-only here.`, { hint: 'For edits, use spawn_agent.' }),
    );
  }
  if (leftOut.length > 0) {
    findings.push(
      warning(
        'setting-left-out',
        `Here a role can only narrow its caller's config, so this was left out: ${listed(leftOut)}.`,
      ),
    );
  }

  // What Codex tells of the caller's sandbox takes the place of the profile that the config names.
  const limits = caller.files ? [roleProfile(role, loaded) ?? []].flat() : profileLimits(role, loaded);
  const own = accessOf(role, loaded, [], limits);
  const bounded = {
    ...own,
    fileLimits: intersectLimits(own.fileLimits, callerFiles),
    featuresOff: [...own.featuresOff, ...FEATURES_OFF],
  };
  const access = withinOverlays(bounded, overlays, loaded, findings);
  const base = threadSettings(role, loaded, access);
  const config = [LEAN_PROMPT, providerSettings(thread, flags, overlays, loaded)].reduce(
    mergeTables,
    withoutUnusableSkills(base.config, loaded),
  );
  const settings = { ...base, config, neverAsks: mayNeverAsk(loaded) };

  const { servers, withheld } = await readOnlyTools(
    server,
    settings,
    Object.keys(access.mcpServers),
    tableAt(whole.settings, 'mcp_servers'),
  );
  requireNotForced({ mcp_servers: servers }, loaded);
  if (withheld.length > 0)
    findings.push(
      info('held-to-caller', `MCP tools that are not marked read-only were left out: ${listed(withheld)}.`),
    );
  return {
    settings: { ...settings, config: mergeTables(config, { mcp_servers: servers }) },
    access: describeAccess(access),
    asked,
    findings,
  };
}
