// One row of the lineup table, resolved against the roles that really load.
import { findRole, type LoadedConfig } from '../codex/loader/load-config.ts';
import { asWarning, error, info, Refusal, warning, type Finding } from '../findings/findings.ts';
import { didYouMean } from '../findings/near-miss.ts';
import { inlineCommand } from '../shell/command-line.ts';
import { slotFindings, spawnableName, spawnableRoles, whyMissing } from './availability.ts';
import { ownTableFile, type LineupTable, type ShapeRow } from './lineup-table.ts';
import { planWaves, type Waiter } from './waves.ts';
import { foldWord, type WorkMode } from './words.ts';

export interface CastRole {
  name: string;
  capability: string;
  reason: string;
  /** The missing role whose place it takes. */
  standsInFor?: string;
}

export interface Lineup {
  shape: string;
  mode: WorkMode;
  roles: CastRole[];
  missing: string[];
  waves: string[][];
  findings: Finding[];
}

/** One place in a lineup: the role that the table prefers, and who fills it. */
interface Part extends Waiter {
  cast?: CastRole;
}

/** A bad row stops only the lineups that would use it; falling back on the skill's row would hide the user's edit. */
function findShape(table: LineupTable, shape: string, loaded: LoadedConfig): ShapeRow {
  const row = table.shapes.get(foldWord(shape));
  const used = [shape, ...(row?.roles ?? [])].map(foldWord);
  const faults = table.faults.filter(({ name }) => used.includes(name)).map(({ finding }) => finding);
  if (faults.length > 0) throw new Refusal(faults);
  if (row) return row;
  const shapes = [...table.shapes.values()].map((each) => each.shape);
  const hint = `${didYouMean(shape, shapes)}The shapes are: ${shapes.join(', ')}. Add your own in ${ownTableFile(loaded.place.codexHome)}.`;
  throw new Refusal([
    error('unknown-shape', `There is no shape "${shape}".`, { hint }),
    ...table.faults.map(({ finding }) => finding),
  ]);
}

function castPart(preferred: string, table: LineupTable, loaded: LoadedConfig, spawnable: readonly string[]): Part {
  const row = table.roles.get(foldWord(preferred));
  const own = spawnableName(spawnable, preferred);
  const name = own ?? row?.standIns.map((standIn) => spawnableName(spawnable, standIn)).find(Boolean);
  if (!name) return { role: preferred, row };
  const reason = row?.reason || (findRole(loaded, name)?.description ?? 'Built into Codex.');
  const cast = { name, capability: row?.capability ?? name, reason, ...(!own && { standsInFor: preferred }) };
  return { role: preferred, row, cast };
}

function missingFinding({ role: preferred, cast }: Part, loaded: LoadedConfig): Finding {
  const { cause, hint } = whyMissing(loaded, preferred);
  const instead = cast ? `${cast.name} stands in` : 'its part falls to the parent';
  return warning('missing-role', `${preferred} ${cause}; ${instead}.`, { role: preferred, hint });
}

export function resolveLineup(shape: string, table: LineupTable, loaded: LoadedConfig): Lineup {
  const row = findShape(table, shape, loaded);
  const spawnable = spawnableRoles(loaded);
  const parts = row.roles.map((name) => castPart(name, table, loaded, spawnable));
  // Refuses a circle in the table, also where one of its roles is missing here.
  planWaves(parts, parts.length);
  const filled = parts.filter((part): part is Part & { cast: CastRole } => part.cast !== undefined);
  const missing = parts.filter(({ cast }) => !cast || cast.standsInFor);
  const findings = [
    ...loaded.findings,
    ...slotFindings(loaded),
    ...table.faults.map(({ finding }) => asWarning(finding)),
    ...missing.map((part) => missingFinding(part, loaded)),
  ];
  if (filled.length > 0 && !loaded.tools.offersAgentType) {
    const hint = `The handoff command prints calls that work without it: see ${inlineCommand('handoff --help')}.`;
    findings.push(info('no-agent-type', 'Here `spawn_agent` has no `agent_type`, so it cannot name a role.', { hint }));
  }
  return {
    shape: row.shape,
    mode: row.mode,
    roles: filled.map(({ cast }) => cast),
    missing: missing.map(({ role }) => role),
    waves: planWaves(filled, loaded.tools.childSlots).map((wave) => wave.map(({ cast }) => cast.name)),
    findings,
  };
}
