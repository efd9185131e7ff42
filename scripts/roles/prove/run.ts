// Has the user's own Codex spawn roles in a mirror of their set-up, and holds the result against doctor's prediction.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { requireBinary } from '../../codex/binary/installation.ts';
import { startUpError } from '../../codex/binary/load-check.ts';
import { configFaults } from '../../codex/loader/config-faults.ts';
import { findRole, type LoadedConfig } from '../../codex/loader/load-config.ts';
import type { Role } from '../../codex/loader/role-discovery.ts';
import { agentTypeHidden, BUILT_IN_ROLES, spawnArguments } from '../../codex/loader/subagent-tools.ts';
import { Mirror, requireQuietSystem } from '../../codex/probe/mirror.ts';
import { observe, type Observation } from '../../codex/probe/observation.ts';
import { watchSpawns, type Spawn, type SpawnReport } from '../../codex/probe/watch-spawns.ts';
import { formatDocument } from '../../files/toml/format.ts';
import { locationOf } from '../../files/toml/locations.ts';
import { valueAt, type Table } from '../../files/toml/parse.ts';
import { error, Refusal, refuse, warning, type Finding } from '../../findings/findings.ts';
import { roleNotFound } from '../doctor/validate.ts';
import { compareSettings, controlSettings, controlVerdicts, withControl, type ComparedSetting } from './compare.ts';

export interface RoleProof {
  name: string;
  /** Missing where no child started. */
  got?: Observation;
  rows: ComparedSetting[];
  /** The keys that were seen to do nothing. */
  ignored: string[];
  /** The keys that doctor holds to do nothing, but that no request shows. */
  unobserved: string[];
}

export interface ProveOptions {
  signal: AbortSignal;
  onProgress(done: number, total: number): void;
}

const CONTROL_ROLE = 'rolecast-control';
const STARTED_ANYWAY =
  'doctor expects Codex not to start. It did in the trial, which has a model provider and switches of its own.';

function trialSettings({ config, codex, tools }: LoadedConfig, spawns: number): string[] {
  // An override would hide a fault in the user's own [agents].
  const raisesLimit = tools.childSlots > 0 && configFaults({ agents: config.agents ?? {} }, codex).length === 0;
  const ownLimit = ['features', 'multi_agent_v2', 'max_concurrent_threads_per_session'];
  return [
    ...(raisesLimit ? [`agents.max_threads=${spawns + 1}`] : []),
    ...(valueAt(config, ownLimit) === undefined ? [] : [`${ownLimit.join('.')}=${spawns + 2}`]),
    // As Codex starts in a trusted project; `exec` alone would be read-only.
    ...((config.sandbox_mode ?? config.default_permissions) ? [] : ['sandbox_mode="workspace-write"']),
    // Without this the newer models are offered web search by OpenAI's own provider only.
    'model_providers.scripted.supports_standalone_web_search=true',
    // The system's keyring lies outside any mirror.
    'cli_auth_credentials_store="file"',
    'mcp_oauth_credentials_store="file"',
  ];
}

async function runTrial(
  names: string[],
  control: Table | undefined,
  loaded: LoadedConfig,
  options: ProveOptions,
): Promise<SpawnReport> {
  const binary = requireBinary(loaded.codex);
  requireQuietSystem();
  const scratch = mkdtempSync(join(tmpdir(), 'rolecast-prove-'));
  try {
    const declaration = { description: 'Shows which keys apply', config_file: join(scratch, 'control.toml') };
    writeFileSync(declaration.config_file, formatDocument(control ?? {}));
    const mirror = new Mirror(
      join(scratch, 'mirror'),
      loaded,
      control ? { agents: { [CONTROL_ROLE]: declaration } } : {},
    );
    const all = control ? [...names, CONTROL_ROLE] : names;
    const report = await watchSpawns(binary, {
      env: mirror.env,
      cwd: mirror.cwd,
      settings: trialSettings(loaded, all.length),
      signal: options.signal,
      onProgress: (done) => options.onProgress(Math.min(done, names.length), names.length),
      calls(parameters) {
        const tools = { offersAgentType: true, set: parameters.includes('task_name') ? 'newer' : 'older' } as const;
        const call = (role: string, index: number): Record<string, string> =>
          spawnArguments(tools, { role, message: 'Reply "done".', taskName: `proof_${index}` });
        return parameters.includes('agent_type') ? all.map(call) : [];
      },
    });
    if (options.signal.aborted) refuse('cancelled', 'Cancelled. Nothing was written.');
    const spawns = report.spawns.map(({ child, answer }) => ({ child, answer: answer && mirror.unmap(answer) }));
    return { ...report, spawns, stderr: mirror.unmap(report.stderr) };
  } finally {
    rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  }
}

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
  const hint = "`rolecast run ROLE TASK` applies the role's own.";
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
  const strangers = report.listed.filter((name) => !known.has(name) && !/\s/.test(name));
  const detail = { hint: '`rolecast doctor` gives the file and line.' };
  return [
    ...loaded.findings,
    ...(started
      ? []
      : [error('codex-refuses-config', `Codex did not start. It says: ${startUpError(report.stderr)}`, detail)]),
    ...(started === loaded.starts ? [] : [disagreement(started ? STARTED_ANYWAY : 'doctor expects Codex to start.')]),
    ...(loaded.starts && !loaded.tools.offersAgentType && loaded.roles.some(({ status }) => status === 'ok')
      ? [agentTypeHidden(loaded.codex)]
      : []),
    ...strangers.map((name) => disagreement('Codex lists a role that doctor does not know.', name)),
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
  const verdicts = report.parent
    ? controlVerdicts(control, report.parent, report.spawns[names.length]?.child)
    : new Map();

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
    const rows = child ? withControl(compareSettings(role?.toml?.data ?? {}, child), verdicts) : [];
    const isOwn = !isBuiltIn || !role || rows.some(({ key, applied }) => key === 'developer_instructions' && applied);
    if (!child || !isOwn) {
      const answer = child ? `its built-in \`${name}\` in place of yours` : spawn.answer;
      findings.push(...failureFindings(name, role, { answer }, report));
      return { name, rows: [], ignored: [], unobserved: [] };
    }
    findings.push(...rows.flatMap((row) => rowFindings(row, role, loaded)));
    const judged = rows.filter(({ applied }) => applied !== undefined).map(({ key }) => key);
    return {
      name,
      got: observe(child),
      rows,
      ignored: rows.filter(({ applied }) => applied === false).map(({ key }) => key),
      unobserved: role?.ignored.filter((key) => !judged.includes(key)) ?? [],
    };
  });
  return { proofs, findings };
}
