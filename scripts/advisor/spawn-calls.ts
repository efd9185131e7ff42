// The `spawn_agent` calls that start a set of handoffs on this Codex.
import { versionHas } from '../codex/binary/versions.ts';
import { findRole, type LoadedConfig } from '../codex/loader/load-config.ts';
import { spawnArguments, toTaskName } from '../codex/loader/subagent-tools.ts';
import { textAt } from '../files/toml/parse.ts';
import { asWarning, attempt, error, hasErrors, info, warning, type Finding } from '../findings/findings.ts';
import { inlineCommand } from '../shell/command-line.ts';
import { slotFindings, spawnableName, spawnableRoles, whyMissing } from './availability.ts';
import { handoffMessage, type Handoff } from './handoff.ts';
import { readLineupTable } from './lineup-table.ts';
import { ownershipFindings } from './ownership.ts';
import { awaitedRoles, planWaves, type Waiter } from './waves.ts';
import { foldWord } from './words.ts';

export interface SpawnCall {
  file: string;
  role: string;
  /** From 1. */
  wave: number;
  tool: 'spawn_agent';
  arguments: Record<string, string>;
}

type UnorderedCall = Omit<SpawnCall, 'wave'>;

/** Codex refuses a task name that is taken. */
function freeTaskName(wanted: string, taken: Set<string>): string {
  const base = toTaskName(wanted);
  let name = base;
  for (let count = 2; taken.has(name); count += 1) name = `${base}_${count}`;
  taken.add(name);
  return name;
}

function roleFindings(
  { file, lines, role: wanted }: Handoff,
  name: string | undefined,
  loaded: LoadedConfig,
): Finding[] {
  const place = { file, line: lines.role ?? 1 };
  if (!name) {
    const { cause, hint } = whyMissing(loaded, wanted ?? 'default');
    return [error('missing-role', `${wanted ?? 'default'} ${cause}.`, { ...place, hint })];
  }
  if (!wanted) {
    const hint = 'Add `role: NAME` to choose another.';
    return [info('no-role', "This handoff names no role, so it goes to Codex's `default`.", { ...place, hint })];
  }
  if (loaded.tools.offersAgentType) return [];
  const message = `Here \`spawn_agent\` has no \`agent_type\`, so ${name} runs as a plain subagent, on the parent's model.`;
  const hint = findRole(loaded, name)
    ? `Its instructions are in the message. ${inlineCommand('run', { handoff: file })} gives it its own model too.`
    : 'Codex offers its built-in roles once any custom role is installed.';
  return [warning('no-agent-type', message, { ...place, hint })];
}

function sandboxFindings(handoffs: readonly Handoff[], loaded: LoadedConfig): Finding[] {
  const sandboxed = ({ role = '' }: Handoff): boolean =>
    versionHas('roleSandboxApplies', loaded.codex) &&
    textAt(findRole(loaded, role)?.toml?.data, 'sandbox_mode') === 'read-only';
  const reader = handoffs.find((each) => each.writePolicy !== 'write-capable' && !sandboxed(each));
  if (!reader) return [];
  const run = inlineCommand('run', ...(reader.role ? [] : ['default']), { handoff: reader.file });
  const hint = `Where it must be enforced, call \`run_role\` (which ${inlineCommand('setup --enforce')} adds), or use ${run}.`;
  return [
    info('read-only-not-enforced', "Read-only is an instruction: a spawned role has its parent's sandbox.", { hint }),
  ];
}

function waitFindings(waiters: readonly (Waiter & { file: string })[]): Finding[] {
  return waiters.flatMap((waiter) => {
    const awaited = awaitedRoles(waiter, waiters).join(', ');
    const detail = { file: waiter.file, line: 1, hint: 'Add their results to its message before you make the call.' };
    return awaited ? info('starts-later', `By the lineup table, ${waiter.role} waits for ${awaited}.`, detail) : [];
  });
}

/** In the waves that `lineup` gives. A faulty lineup table costs that order, and never the calls. */
function inWaves(calls: readonly UnorderedCall[], { place, tools }: LoadedConfig, findings: Finding[]): SpawnCall[] {
  const faults: Finding[] = [];
  const byTable = attempt(faults, () => {
    const table = readLineupTable(place);
    faults.push(...table.faults.map(({ finding }) => finding));
    const waiters = calls.map(({ role, file }) => ({ role, file, row: table.roles.get(foldWord(role)) }));
    const waves = planWaves(waiters, tools.childSlots);
    findings.push(...waitFindings(waiters));
    return waves;
  });
  findings.push(...faults.map(asWarning));
  const waves = byTable ?? planWaves(calls, tools.childSlots);
  return calls.map((call) => ({
    ...call,
    wave: waves.findIndex((wave) => wave.some(({ file }) => file === call.file)) + 1,
  }));
}

/** With any error there are no calls, so that half a plan is never started. */
export function planSpawns(
  handoffs: readonly Handoff[],
  loaded: LoadedConfig,
): { calls: SpawnCall[]; findings: Finding[] } {
  const findings = [...loaded.findings, ...slotFindings(loaded), ...ownershipFindings(handoffs, loaded.place.cwd)];
  const spawnable = spawnableRoles(loaded);
  const taken = new Set<string>();
  const calls = handoffs.flatMap((handoff): UnorderedCall[] => {
    const role = spawnableName(spawnable, handoff.role ?? 'default');
    findings.push(...roleFindings(handoff, role, loaded));
    if (!role) return [];
    const definition = findRole(loaded, role);
    const request = {
      role,
      message: handoffMessage(handoff),
      instructions: definition?.status === 'ok' ? textAt(definition.toml?.data, 'developer_instructions') : undefined,
      taskName: freeTaskName(handoff.taskName ?? role, taken),
    };
    return [{ file: handoff.file, role, tool: 'spawn_agent', arguments: spawnArguments(loaded.tools, request) }];
  });
  if (hasErrors(findings)) return { calls: [], findings };
  const ordered = inWaves(calls, loaded, findings);
  return { calls: ordered, findings: [...findings, ...sandboxFindings(handoffs, loaded)] };
}
