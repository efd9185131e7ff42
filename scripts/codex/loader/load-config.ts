// A model of Codex's loader: what it makes of everything that it would read in one place.
import { dirname } from 'node:path';
import { Draft } from '../../files/change/draft.ts';
import { formatKey } from '../../files/toml/format.ts';
import { locationOf } from '../../files/toml/locations.ts';
import { mergeTables, textAt, valueAt, type Table } from '../../files/toml/parse.ts';
import { error, hasErrors, info, warning, type Finding } from '../../findings/findings.ts';
import type { Codex } from '../binary/installation.ts';
import { versionHas } from '../binary/versions.ts';
import { profileFile, type Place } from '../paths.ts';
import { locationOfSetting, mergeLayers, readLayers, reportedLayers, userLayer, type Layer } from './layers.ts';
import { asCatalogued, withModelsInUse } from './models.ts';
import type { CodexReport } from './report.ts';
import { readRequirements, withRequirements, type Requirements } from './requirements.ts';
import { checkRole, effortProblem } from './role-checks.ts';
import { discoverRoles, locationOfRole, type Reader, type Role } from './role-discovery.ts';
import { sessionFaults, startUpFaults } from './start-up.ts';
import { parentModel, subagentTools, type SubagentTools } from './subagent-tools.ts';

export interface LoadedConfig {
  place: Place;
  /** With the models that it uses in this place. */
  codex: Codex;
  layers: Layer[];
  requirements: Requirements;
  /** What Codex itself said. Without it, all of this is a prediction. */
  report?: CodexReport;
  /** The trusted layers, merged. */
  config: Table;
  starts: boolean;
  /** Why Codex does not start. They are among `findings` too. */
  fatal: Finding[];
  tools: SubagentTools;
  /** Every definition, lowest layer first. Built-in roles are not among them. */
  roles: Role[];
  /** About the set-up as a whole. Each role has its own too. */
  findings: Finding[];
}

export function isListed({ status }: Role): boolean {
  return status === 'ok' || status === 'unspawnable';
}

/** The definition that a name stands for: the one that Codex lists, or else the highest one that it does not. */
export function findRole({ roles }: LoadedConfig, name: string): Role | undefined {
  const named = roles.filter((role) => role.name === name);
  return named.find(isListed) ?? named.at(-1);
}

/** Codex reads the user's `agents/` again for a profile. That counts only where it gives a name to another file. */
function withoutRepeats(roles: readonly Role[]): Role[] {
  const isRepeat = (role: Role): boolean =>
    role.layer.kind === 'profile' &&
    role.declaredAs === undefined &&
    (!isListed(role) ||
      roles.some(
        (other) =>
          other.layer.kind === 'user' && other.file === role.file && other.name === role.name && isListed(other),
      ));
  return roles.filter((role) => !isRepeat(role));
}

/** A higher layer's role replaces a lower one, and takes from it the fields that it lacks. */
function stackRoles(roles: readonly Role[], codex: Codex): void {
  const top = new Map<string, Role>();
  // A file that is dropped already is checked too, so that all its faults are reported at once.
  for (const role of roles.filter((each) => isListed(each) || (each.status === 'dropped' && each.toml))) {
    const lower = top.get(role.name);
    role.description ??= lower?.description;
    if (role.description === undefined && versionHas('readsRoleFileAtStart', codex)) {
      role.status = 'dropped';
      const hint = 'Add `description = "…"`: when the parent should use this role.';
      role.findings.push(error('missing-field', 'The role needs a `description`.', { ...locationOfRole(role), hint }));
      continue;
    }
    if (!role.layer.trusted || !isListed(role)) continue;
    top.set(role.name, role);
    if (!lower) continue;
    if (role.file === undefined) Object.assign(role, { file: lower.file, toml: lower.toml });
    lower.status = 'shadowed';
    const detail = { ...locationOfRole(lower), hint: 'Rename one of the two if you want both.' };
    lower.findings.push(
      info(
        'overridden-role',
        `The role of this name in ${role.layer.kind === 'project' ? role.layer.folder : role.layer.config.file} wins here.`,
        detail,
      ),
    );
  }
}

function untrustedFindings(layers: readonly Layer[], roles: readonly Role[]): Finding[] {
  return layers
    .filter((layer) => !layer.trusted && (layer.faults.length > 0 || roles.some((role) => role.layer === layer)))
    .flatMap(({ folder, faults }) => [
      warning('untrusted-project', 'This project is not trusted, so Codex skips its config and roles without a word.', {
        file: folder,
        line: 1,
        hint: `If you trust it, say so when Codex asks, or add to ${userLayer(layers).config.file}: [${formatKey(['projects', dirname(folder)])}] with trust_level = "trusted".`,
      }),
      ...faults,
    ]);
}

/** Codex checks the defaults for subagents before it looks at the role, so a fault in them fails every spawn. */
function subagentDefaultFindings(layers: readonly Layer[], config: Table, codex: Codex): Finding[] {
  const model = textAt(config, 'agents', 'default_subagent_model');
  if (model !== undefined && codex.models.length > 0 && !codex.models.some(({ slug }) => slug === model)) {
    const detail = {
      ...locationOfSetting(layers, 'agents', 'default_subagent_model'),
      hint: 'Name a model of the catalogue, or remove the key.',
    };
    return [
      error(
        'unknown-model',
        `The default subagent model ${model} is not in the catalogue, so every spawn fails.`,
        detail,
      ),
    ];
  }
  const key = ['agents', 'default_subagent_reasoning_effort'];
  const problem = effortProblem(codex, model ?? parentModel(config, codex), textAt(config, ...key));
  return problem
    ? [error('unsupported-effort', problem.message, { ...locationOfSetting(layers, ...key), hint: problem.hint })]
    : [];
}

function missingProfileFindings({ codexHome, profile }: Place, codex: Codex, draft: Draft): Finding[] {
  if (profile === undefined || !versionHas('profileFiles', codex) || draft.isFile(profileFile(codexHome, profile)))
    return [];
  const detail = { file: profileFile(codexHome, profile), hint: 'Check the name, or create this file.' };
  return [warning('unknown-profile', `There is no profile ${profile}, so Codex goes by your usual config.`, detail)];
}

function switchedOffFinding(layers: readonly Layer[], requirements: Requirements, setting: string[]): Finding {
  const key = setting.join('.');
  return warning('subagents-off', `Subagents are switched off (\`${key}\`), so no role can be spawned.`, {
    ...(valueAt(requirements.settings, setting) === undefined
      ? locationOfSetting(layers, ...setting)
      : locationOf(requirements.toml, ...setting)),
    hint: `Set \`${key} = ${key.endsWith('depth') ? 1 : true}\` to use them.`,
  });
}

export interface LoadOptions extends Pick<Reader, 'validate' | 'statusOnly'> {
  /** What stops Codex, where the binary has been asked and says otherwise than this model. */
  knownFatal?: Finding[];
  report?: CodexReport;
}

export function loadConfig(
  place: Place,
  installed: Codex,
  draft = new Draft(),
  options: LoadOptions = {},
): LoadedConfig {
  const { report, validate, statusOnly } = options;
  const layers = report ? reportedLayers(report.layers, place, installed, draft) : readLayers(place, installed, draft);
  const local = readRequirements(place, draft);
  const requirements = report
    ? { ...local, settings: mergeTables(local.settings, report.requirements), faults: [] }
    : local;
  const config = withRequirements(mergeLayers(layers), requirements);
  const codex = withModelsInUse(installed, layers, config, draft, report?.models);
  const reader = { codex, draft, validate, statusOnly, roleWarnings: report?.roleWarnings };
  const predicted = startUpFaults(layers, requirements, config, codex);
  const roles = withoutRepeats(
    layers.flatMap((layer) =>
      discoverRoles(layer, reader, !layer.trusted ? layer.faults : layer.kind === 'profile' ? [] : predicted),
    ),
  );
  const faults = [...(options.knownFatal ?? predicted), ...sessionFaults(place, layers, config, codex)];
  const fatal = faults
    .filter(({ severity }) => severity === 'error')
    .map((finding) => ({ ...finding, message: `Codex does not start. ${finding.message}` }));
  stackRoles(roles, codex);
  for (const role of roles) checkRole(role, config, reader);

  const tools = subagentTools(
    config,
    codex,
    roles.some((role) => role.layer.trusted && isListed(role)),
  );
  const failingDefaults = subagentDefaultFindings(layers, config, codex).map((finding) => asCatalogued(finding, codex));
  for (const role of roles) {
    if (!role.layer.trusted || (isListed(role) && (fatal.length > 0 || tools.switchedOffBy))) role.status = 'dropped';
    else if (role.status === 'ok' && hasErrors(failingDefaults)) role.status = 'unspawnable';
    for (const finding of role.findings) finding.role = role.name;
  }
  const findings = [
    ...fatal,
    ...faults.filter(({ severity }) => severity !== 'error'),
    ...missingProfileFindings(place, codex, draft),
    ...failingDefaults,
    ...(tools.switchedOffBy && fatal.length === 0
      ? [switchedOffFinding(layers, requirements, tools.switchedOffBy)]
      : []),
    ...untrustedFindings(layers, roles),
  ];
  return {
    place,
    codex,
    layers,
    requirements,
    report,
    config,
    starts: fatal.length === 0,
    fatal,
    tools,
    roles,
    findings,
  };
}
