import { sandboxSettings, type Sandbox } from '../codex/app-server/sandbox.ts';
import type { ThreadSettings } from '../codex/app-server/thread-start.ts';
import type { LoadedConfig } from '../codex/loader/load-config.ts';
import { crewFolder } from '../codex/paths.ts';
import { mergeTables, type Table } from '../files/toml/parse.ts';
import { allMcpServers, ownMcpServers, type Access } from './access.ts';
import type { RunnableRole } from './runnable-role.ts';

/** Work that Codex starts by itself escapes every limit here: subagents, and the turns that pursue a thread's goal.
 * Which switch removes the spawn tool depends on the model and on the user's config. */
const NO_BACKGROUND_AGENTS: Table = {
  agents: { enabled: false },
  features: { multi_agent: false, multi_agent_v2: false, enable_fanout: false, goals: false },
};

/** Nobody is there to answer. This removes `request_user_input` and `request_user_input_async`. */
const NO_QUESTIONS: Table = { tools: { experimental_request_user_input: { enabled: false } } };

function switchedOff(names: readonly string[], off: Table | false): Table {
  return Object.fromEntries(names.map((name) => [name, off]));
}

/** The role's settings, held to `access`. */
export function threadSettings(
  role: RunnableRole,
  { config, place }: LoadedConfig,
  access: Access,
  fullAccess = false,
): ThreadSettings {
  const { writable, extraRoots, network } = access;
  // An agent that could read the crew's token could ask its API for more access.
  const hidden = [crewFolder(place.codexHome)];
  const sandbox: Sandbox = fullAccess ? 'full-access' : { writable, extraRoots, network, hidden };
  const { sandbox_mode: _mode, sandbox_workspace_write: _writes, ...settings } = role.settings;
  // Tables merge, so a server is gone only when it is switched off by name.
  const unwanted = Object.keys(allMcpServers(role, config)).filter((name) => !Object.hasOwn(access.mcpServers, name));
  const layers: Table[] = [
    { ...settings, mcp_servers: ownMcpServers(role, config), web_search: access.webSearch },
    { mcp_servers: switchedOff(unwanted, { enabled: false }), features: switchedOff(access.featuresOff, false) },
    ...sandboxSettings(sandbox, mergeTables(config, role.settings)),
    NO_BACKGROUND_AGENTS,
    NO_QUESTIONS,
  ];
  return { instructions: role.instructions, sandbox, config: layers.reduce(mergeTables, {}) };
}
