// Has the user's own Codex spawn roles in a mirror of their set-up, and compares the result with doctor's verdict.
import { dirname } from 'node:path';
import { startUpError } from '../../codex/binary/start-up-error.ts';
import { findRole, type LoadedConfig } from '../../codex/loader/load-config.ts';
import { whereSettingsHold } from '../../codex/loader/role-checks.ts';
import type { Role } from '../../codex/loader/role-discovery.ts';
import { withAbsolutePaths } from '../../codex/loader/setting-paths.ts';
import { findSkills } from '../../codex/loader/skills.ts';
import { agentTypeHidden, BUILT_IN_ROLES } from '../../codex/loader/subagent-tools.ts';
import { observe, type Observation } from '../../codex/probe/observation.ts';
import type { Spawn, SpawnReport } from '../../codex/probe/watch-spawns.ts';
import { locationOf } from '../../files/toml/locations.ts';
import { error, Refusal, warning, type Finding } from '../../findings/findings.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { roleNotFound } from '../doctor/validate.ts';
import { compareSettings, controlSettings, controlVerdicts, withControl, type ComparedSetting } from './compare.ts';
import { CONTROL_ROLE, runTrial, type ProveOptions } from './trial.ts';

export interface RoleProof {
  name: string;
  /** Missing where no child started. */
  got?: Observation;
  rows: ComparedSetting[];
  /** The keys that were seen to do nothing. */
  ignored: string[];
  /** The keys that doctor expects to do nothing, but that no request shows. */
  unobserved: string[];
  /** The same role through `run_role`, where that was tried. */
  runRole?: { got?: Observation; rows: ComparedSetting[]; refusal?: string };
}

const STARTED_ANYWAY =
  'doctor expects Codex not to start. It did in the trial, which has a model provider and switches of its own.';

function disagreement(message: string, role?: string): Finding {
  const hint = 'Go by what prove saw, and please report this with your Codex version.';
  return warning('disagreement', message, { role, hint });
}

function failureFindings(name: string, role: Role | undefined, { answer }: Spawn, report: SpawnReport): Finding[] {
  if (!report.parent) return [];
  const cause = answer ? `Codex answered: ${answer.trim()}` : 'Codex offers its parent no way to name it.';
  return [
    error('not-spawned', `The role does not spawn. ${cause}`, { file: role?.file, role: name }),
    ...(role?.findings.filter(({ severity }) => severity !== 'info') ?? []),
  ];
}

function rowFindings(
  { key, asked, got, applied }: ComparedSetting,
  role: Role | undefined,
  { codex }: LoadedConfig,
): Finding[] {
  if (applied === undefined || !role?.toml) return [];
  const detail = { ...locationOf(role.toml, ...key.split('.')), role: role.name };
  const hint = whereSettingsHold();
  const seen = applied
    ? []
    : [warning('ignored-key', `Codex ${codex.version} ignored \`${key}\`.`, { ...detail, hint })];
  if (applied !== role.ignored.includes(key)) return seen;
  const expected = applied ? 'to be ignored' : 'to apply';
  return [
    ...seen,
    disagreement(`doctor expects \`${key}\` ${expected}; it asked for ${asked} and got ${got}.`, role.name),
  ];
}

function configFindings(loaded: LoadedConfig, report: SpawnReport): Finding[] {
  const started = report.parent !== undefined;
  const known = new Set([...BUILT_IN_ROLES, CONTROL_ROLE, ...loaded.roles.map(({ name }) => name)]);
  const unknownRoles = report.listed.filter((name) => !known.has(name) && !/\s/.test(name));
  const detail = { hint: `${inlineCommand('doctor')} gives the file and line.` };
  return [
    ...loaded.findings,
    ...(started
      ? []
      : [error('codex-refuses-config', `Codex did not start. It says: ${startUpError(report.stderr)}`, detail)]),
    ...(started === loaded.starts ? [] : [disagreement(started ? STARTED_ANYWAY : 'doctor expects Codex to start.')]),
    ...(loaded.starts && !loaded.tools.offersAgentType && loaded.roles.some(({ status }) => status === 'ok')
      ? [agentTypeHidden(loaded.codex)]
      : []),
    ...unknownRoles.map((name) => disagreement('Codex lists a role that doctor does not know.', name)),
  ];
}

/** With no names, every role. */
export async function proveRoles(
  wanted: readonly string[],
  loaded: LoadedConfig,
  options: ProveOptions,
): Promise<{ proofs: RoleProof[]; findings: Finding[] }> {
  const names = [...new Set(wanted.length > 0 ? wanted : loaded.roles.map(({ name }) => name).sort())];
  const roles = names.map((name) => findRole(loaded, name));
  const unknown = names.filter((name, index) => !roles[index] && !BUILT_IN_ROLES.includes(name));
  if (unknown.length > 0 && loaded.starts) throw new Refusal(unknown.map((name) => roleNotFound(name, loaded)));

  const control = controlSettings(loaded.config);
  const needsControl = roles.some((role) => Object.keys(control).some((key) => role?.toml?.data[key] !== undefined));
  const report = await runTrial(names, needsControl ? control : undefined, loaded, options);
  const baseline = report.parent && { parent: report.parent, installed: findSkills(loaded) };
  const verdicts = baseline ? controlVerdicts(control, baseline, report.spawns[names.length]?.child) : new Map();

  const findings = configFindings(loaded, report);
  const proofs = names.map((name, index): RoleProof => {
    const [role, spawn = {}] = [roles[index], report.spawns[index]];
    const { child } = spawn;
    const expected = role?.status === 'ok' && loaded.tools.offersAgentType;
    // A built-in role answers to its name whether or not the user's own one loads.
    const isBuiltIn = BUILT_IN_ROLES.includes(name) && (role?.status ?? 'dropped') === 'dropped';
    if (report.parent && loaded.starts && !isBuiltIn && expected !== Boolean(child)) {
      findings.push(disagreement(`doctor expects the role ${expected ? '' : 'not '}to spawn.`, name));
    }
    const settings = role?.toml ? withAbsolutePaths(role.toml.data, dirname(role.toml.file)) : {};
    const rows = child && baseline ? withControl(compareSettings(settings, child, baseline), verdicts) : [];
    const { request, refusal } = report.throughRunRole[index] ?? {};
    const runRole = report.throughRunRole[index] && {
      got: request && observe(request),
      rows: request && baseline ? compareSettings(settings, request, baseline) : [],
      refusal,
    };
    const isOwn = !isBuiltIn || !role || rows.some(({ key, applied }) => key === 'developer_instructions' && applied);
    if (!child || !isOwn) {
      const answer = child ? `its built-in \`${name}\` in place of yours` : spawn.answer;
      findings.push(...failureFindings(name, role, { answer }, report));
      return { name, rows: [], ignored: [], unobserved: [], runRole };
    }
    findings.push(...rows.flatMap((row) => rowFindings(row, role, loaded)));
    const judged = rows.filter(({ applied }) => applied !== undefined).map(({ key }) => key);
    return {
      name,
      runRole,
      got: observe(child),
      rows,
      ignored: rows.filter(({ applied }) => applied === false).map(({ key }) => key),
      unobserved: role?.ignored.filter((key) => !judged.includes(key)) ?? [],
    };
  });
  return { proofs, findings };
}
