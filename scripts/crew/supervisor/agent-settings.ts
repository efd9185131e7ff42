import type { ThreadSettings } from '../../codex/app-server/thread-start.ts';
import type { LoadedConfig } from '../../codex/loader/load-config.ts';
import { mergeTables, textAt } from '../../files/toml/parse.ts';
import { accessOf, narrowed } from '../../runner/access.ts';
import { resolveRole, type RunnableRole } from '../../runner/runnable-role.ts';
import { threadSettings } from '../../runner/thread-settings.ts';
import { DISPATCHER, type Agent } from '../rules/state.ts';
import type { Prompter } from './prompts.ts';
import { toolSpecs } from './tools.ts';

export function roleOf({ name, role }: Agent, loaded: LoadedConfig): RunnableRole {
  if (name !== DISPATCHER) return resolveRole(loaded, role);
  return { name, instructions: textAt(loaded.config, 'developer_instructions'), settings: {}, findings: [] };
}

/** The agent's role as it now stands, held to the access that was approved. */
export function agentSettings(agent: Agent, loaded: LoadedConfig, prompter: Prompter): ThreadSettings {
  const role = roleOf(agent, loaded);
  const settings = threadSettings(role, loaded, narrowed(accessOf(role, loaded, agent.access.writable), agent.access));
  return {
    ...settings,
    // An agent that slept would hold its slot.
    config: mergeTables(settings.config, { features: { sleep_tool: false } }),
    instructions: prompter(agent, role.instructions),
    tools: toolSpecs(agent),
  };
}
