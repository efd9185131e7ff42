// A model of Codex's loader: what it makes of everything that it would read in one place.
import { dirname } from 'node:path';
import type { ValidateFunction } from 'ajv';
import { Draft } from '../../files/change/draft.ts';
import { resolveUserPath } from '../../files/paths.ts';
import { formatKey } from '../../files/toml/format.ts';
import { textAt, type Table } from '../../files/toml/parse.ts';
import { attempt, error, info, warning, type Finding } from '../../findings/findings.ts';
import { parseCatalogue } from '../binary/catalogue.ts';
import type { Codex } from '../binary/installation.ts';
import { versionHas } from '../binary/versions.ts';
import type { Place } from '../paths.ts';
import { mergeLayers, readLayers, type Layer } from './layers.ts';
import { checkRole, effortProblem } from './role-checks.ts';
import { discoverRoles, locationOfRole, type Role } from './role-discovery.ts';
import { layerSetting, locationOfSetting, startUpFaults } from './start-up.ts';
import { parentModel, subagentTools, type SubagentTools } from './subagent-tools.ts';

export interface LoadedConfig {
  place: Place;
  /** With the user's own catalogue, where the config names one. */
  codex: Codex;
  layers: [Layer, ...Layer[]];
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

function withOwnCatalogue(codex: Codex, layers: LoadedConfig['layers'], config: Table, draft: Draft): Codex {
  const named = textAt(config, 'model_catalog_json');
  if (named === undefined) return codex;
  const file = resolveUserPath(layerSetting(layers, ['model_catalog_json']).folder, named);
  return { ...codex, models: parseCatalogue(attempt([], () => draft.read(file))?.toString() ?? '') ?? codex.models };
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
    lower.findings.push(info('overridden-role', `The role of this name in ${role.layer.folder} wins here.`, detail));
  }
}

function untrustedFindings(layers: LoadedConfig['layers'], roles: readonly Role[]): Finding[] {
  return layers
    .filter((layer) => !layer.trusted && (layer.faults.length > 0 || roles.some((role) => role.layer === layer)))
    .flatMap(({ folder, faults }) => [
      warning('untrusted-project', 'This project is not trusted, so Codex skips its config and roles without a word.', {
        file: folder,
        line: 1,
        hint: `If you trust it, say so when Codex asks, or add to ${layers[0].config.file}: [${formatKey(['projects', dirname(folder)])}] with trust_level = "trusted".`,
      }),
      ...faults,
    ]);
}

/** Codex checks the defaults for subagents before it looks at the role, so a fault in them fails every spawn. */
function subagentDefaultFindings(layers: LoadedConfig['layers'], config: Table, codex: Codex): Finding[] {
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

function switchedOffFinding(layers: LoadedConfig['layers'], setting: string[]): Finding {
  const key = setting.join('.');
  return warning('subagents-off', `Subagents are switched off (\`${key}\`), so no role can be spawned.`, {
    ...locationOfSetting(layers, ...setting),
    hint: `Set \`${key} = ${key.endsWith('depth') ? 1 : true}\` to use them.`,
  });
}

export interface LoadOptions {
  /** In place of our own schema. */
  validate?: ValidateFunction;
  /** What stops Codex, where the binary has been asked and says otherwise than this model. */
  knownFatal?: Finding[];
}

export function loadConfig(
  place: Place,
  installed: Codex,
  draft = new Draft(),
  options: LoadOptions = {},
): LoadedConfig {
  const layers = readLayers(place, draft);
  const config = mergeLayers(layers);
  const codex = withOwnCatalogue(installed, layers, config, draft);
  const reader = { codex, draft, validate: options.validate };
  const predicted = startUpFaults(layers, config, codex);
  const roles = layers.flatMap((layer) => discoverRoles(layer, reader, layer.trusted ? predicted : layer.faults));
  const fatal = (options.knownFatal ?? predicted).map((finding) => ({
    ...finding,
    message: `Codex does not start. ${finding.message}`,
  }));
  stackRoles(roles, codex);
  for (const role of roles) checkRole(role, config, reader);

  const tools = subagentTools(
    config,
    codex,
    roles.some((role) => role.layer.trusted && isListed(role)),
  );
  const failingDefaults = subagentDefaultFindings(layers, config, codex);
  for (const role of roles) {
    if (!role.layer.trusted || (isListed(role) && (fatal.length > 0 || tools.switchedOffBy))) role.status = 'dropped';
    else if (role.status === 'ok' && failingDefaults.length > 0) role.status = 'unspawnable';
    for (const finding of role.findings) finding.role = role.name;
  }
  const findings = [
    ...fatal,
    ...failingDefaults,
    ...(tools.switchedOffBy && fatal.length === 0 ? [switchedOffFinding(layers, tools.switchedOffBy)] : []),
    ...untrustedFindings(layers, roles),
  ];
  return { place, codex, layers, config, starts: fatal.length === 0, fatal, tools, roles, findings };
}
