import type { ThreadSettings } from '../../codex/app-server/thread-start.ts';
import type { LoadedConfig } from '../../codex/loader/load-config.ts';
import { mergeTables, textAt } from '../../files/toml/parse.ts';
import { accessOf, narrowed } from '../../runner/access.ts';
import { requireStarts, resolveRole, type RunnableRole } from '../../runner/runnable-role.ts';
import { threadSettings } from '../../runner/thread-settings.ts';
import { DISPATCHER, type Agent } from '../rules/state.ts';
import type { Prompter } from './prompts.ts';
import { toolSpecs } from './tools.ts';

/** The agent's role as it now stands, held to the access that was approved. */
export function agentSettings(agent: Agent, loaded: LoadedConfig, prompter: Prompter): ThreadSettings {
  requireStarts(loaded);
  const role: RunnableRole =
    agent.name === DISPATCHER
      ? { name: DISPATCHER, instructions: textAt(loaded.config, 'developer_instructions'), settings: {}, findings: [] }
      : resolveRole(loaded, agent.role);
  const settings = threadSettings(role, loaded, narrowed(accessOf(role, loaded, agent.access.writable), agent.access));
  return {
    ...settings,
    // An agent that slept would hold its slot.
    config: mergeTables(settings.config, { features: { sleep_tool: false } }),
    instructions: prompter(agent, role.instructions),
    tools: toolSpecs(agent),
  };
}
