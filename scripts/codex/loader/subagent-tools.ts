// Which subagent tools a parent gets, and the call that spawns a role with them.
import { tableAt, textAt, valueAt, type Table } from '../../files/toml/parse.ts';
import { warning, type Finding } from '../../findings/findings.ts';
import { findModel, visibleModels } from '../binary/catalogue.ts';
import type { Codex } from '../binary/installation.ts';
import { versionHas } from '../binary/versions.ts';

export const BUILT_IN_ROLES = ['default', 'explorer', 'worker'];
export const MULTI_AGENT_FLAG = ['features', 'multi_agent'];

export const MAX_THREADS = ['agents', 'max_concurrent_threads_per_session'];
const NEWER_TOOLS = ['features', 'multi_agent_v2'];

export interface SubagentTools {
  /** `newer` has task_name and fork_turns; `older` has send_input and close_agent. */
  set: 'newer' | 'older';
  offersAgentType: boolean;
  /** How many children can run at once, the parent not counted. */
  childSlots: number;
  /** The setting that leaves the parent with no spawn tool. */
  switchedOffBy?: string[];
}

export function parentModel(config: Table, codex: Codex): string | undefined {
  return textAt(config, 'model') ?? (visibleModels(codex.models)[0] ?? codex.models[0])?.slug;
}

function switchedOffBy(config: Table, codex: Codex, newer: boolean): string[] | undefined {
  if (valueAt(config, ['agents', 'enabled']) === false) return ['agents', 'enabled'];
  if (newer) return undefined;
  const flag = valueAt(config, MULTI_AGENT_FLAG) ?? valueAt(config, ['features', 'collab']);
  if (!(flag ?? !versionHas('needsMultiAgentFlag', codex))) return MULTI_AGENT_FLAG;
  return Number(valueAt(config, ['agents', 'max_depth']) ?? 1) < 1 ? ['agents', 'max_depth'] : undefined;
}

export function forcesNewerTools(config: Table): boolean {
  return valueAt(config, NEWER_TOOLS) === true || valueAt(config, [...NEWER_TOOLS, 'enabled']) === true;
}

export function subagentTools(config: Table, codex: Codex, hasCustomRole: boolean): SubagentTools {
  const forced = forcesNewerTools(config);
  const newer = forced || findModel(codex.models, parentModel(config, codex) ?? '')?.newerTools === true;
  const options = newer ? tableAt(config, ...NEWER_TOOLS) : {};
  const hidden =
    (newer && versionHas('hidesAgentType', codex) && options.hide_spawn_agent_metadata !== false) ||
    (!hasCustomRole && versionHas('agentTypeNeedsCustomRole', codex));
  const withParent = options.max_concurrent_threads_per_session;
  const children = newer && versionHas('newerToolsIgnoreMaxThreads', codex) ? undefined : valueAt(config, MAX_THREADS);
  const slots = withParent ? Number(withParent) - 1 : children;
  return {
    set: newer ? 'newer' : 'older',
    offersAgentType: !hidden,
    childSlots: Number(slots ?? (newer ? 3 : 6)),
    switchedOffBy: forced ? undefined : switchedOffBy(config, codex, newer),
  };
}

export function agentTypeHidden({ version }: Codex): Finding {
  const message = `Codex ${version} offers this parent model no \`agent_type\`, so a role's own model and effort go unused.`;
  return warning('no-agent-type', message, {
    hint: "Update Codex. Until then, a spawn's message must carry the role's instructions.",
  });
}

/** A role's entry in the list that the parent is sent on every turn. */
export function roleListEntry(name: string, description: string | undefined, settings: Table | undefined): string {
  if (description === undefined) return `${name}: no description\n`;
  const [model, effort] = [textAt(settings, 'model'), textAt(settings, 'model_reasoning_effort')];
  const pins = [model && `model is set to \`${model}\``, effort && `reasoning effort is set to \`${effort}\``];
  const ending = model && effort ? '. These settings cannot be changed.' : ' and cannot be changed.';
  const note = model || effort ? `\n- This role's ${pins.filter(Boolean).join(' and its ')}${ending}` : '';
  return `${name}: {\n${description}${note}\n}\n`;
}

export function toTaskName(name: string): string {
  const plain = name
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '_')
    .replace(/^_|_$/g, '');
  // The parent's own path is /root.
  return plain === '' || plain === 'root' ? 'task' : plain;
}

export interface SpawnRequest {
  role: string;
  message: string;
  /** The role's own, for a Codex that offers no `agent_type`. */
  instructions?: string;
  taskName?: string;
}

/** The arguments of `spawn_agent`. The context is always fresh: a fork would carry the whole conversation, at its cost. */
export function spawnArguments(
  tools: Pick<SubagentTools, 'set' | 'offersAgentType'>,
  request: SpawnRequest,
): Record<string, string> {
  const { role, message, instructions, taskName = toTaskName(role) } = request;
  return {
    ...(tools.offersAgentType && { agent_type: role }),
    ...(tools.set === 'newer' && { task_name: taskName, fork_turns: 'none' }),
    message: tools.offersAgentType || !instructions ? message : `${instructions.trim()}\n\n${message}`,
  };
}
