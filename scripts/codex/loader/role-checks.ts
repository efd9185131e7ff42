// What becomes of a role that loads: whether a spawn works, and which of its keys count.
import { dirname } from 'node:path';
import type { SchemaObject } from 'ajv';
import { resolveUserPath } from '../../files/paths.ts';
import { statOrNothing } from '../../files/read.ts';
import { formatKey } from '../../files/toml/format.ts';
import { locationOf } from '../../files/toml/locations.ts';
import { isTable, tableAt, textAt, type KeyPath, type Table, type TomlFile } from '../../files/toml/parse.ts';
import { error, info, warning, type Finding } from '../../findings/findings.ts';
import { didYouMean } from '../../findings/near-miss.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { findModel, successorOfRetired, visibleModels } from '../binary/catalogue.ts';
import type { Codex } from '../binary/installation.ts';
import { asMeasured, versionHas } from '../binary/versions.ts';
import { configFaults } from './config-faults.ts';
import { CONFIG_SCHEMA, DECLARATION_FIELDS, ROLE_FIELDS } from './config-schema.ts';
import { asCatalogued } from './models.ts';
import type { Reader, Role } from './role-discovery.ts';
import { ignoredKeys } from './role-effects.ts';
import { skillRules } from './skills.ts';
import { parentModel } from './subagent-tools.ts';

export function effortProblem(codex: Codex, model = '', effort = ''): { message: string; hint: string } | undefined {
  const efforts = findModel(codex.models, model)?.efforts;
  if (!effort || !efforts?.length || efforts.includes(effort) || versionHas('fixedEfforts', codex)) return undefined;
  return {
    message: `${model} has no effort \`${effort}\`, so a spawn fails.`,
    hint: `${didYouMean(effort, efforts)}Its efforts: ${efforts.join(', ')}.`,
  };
}

function effortFindings(toml: TomlFile, config: Table, codex: Codex): Finding[] {
  const model = textAt(toml.data, 'model');
  const effort = textAt(toml.data, 'model_reasoning_effort');
  const defaultModel = textAt(config, 'agents', 'default_subagent_model');
  const usualModel = defaultModel ?? parentModel(config, codex);
  // A default model for subagents comes with its own default effort, and not with the parent's.
  const inheritedEffort = defaultModel === undefined ? textAt(config, 'model_reasoning_effort') : undefined;
  const usualEffort = textAt(config, 'agents', 'default_subagent_reasoning_effort') ?? inheritedEffort;
  // Codex checks the pair only where the role changes it.
  if ((model ?? usualModel) === usualModel && (effort ?? usualEffort) === usualEffort) return [];
  const problem = effortProblem(codex, model ?? usualModel, effort ?? usualEffort);
  if (!problem) return [];
  const inherited = model && effort ? '' : ` The role inherits the ${model ? 'effort' : 'model'}.`;
  const place = locationOf(toml, effort ? 'model_reasoning_effort' : 'model');
  return [
    asCatalogued(error('unsupported-effort', problem.message + inherited, { ...place, hint: problem.hint }), codex),
  ];
}

function modelFindings(toml: TomlFile, config: Table, codex: Codex): Finding[] {
  const model = textAt(toml.data, 'model');
  if (model === undefined || codex.models.length === 0 || findModel(codex.models, model)) return [];
  // Another provider has models of its own.
  if ((textAt(config, 'model_provider') ?? 'openai') !== 'openai') return [];
  const place = locationOf(toml, 'model');
  const successor = successorOfRetired(codex.models, model, codex.version);
  if (successor) {
    const hint = `Its successor is ${successor}. Or remove \`model\`, to use the parent's.`;
    return [warning('retired-model', `${model} has left the catalogue of Codex ${codex.version}.`, { ...place, hint })];
  }
  const slugs = visibleModels(codex.models).map(({ slug }) => slug);
  const message = `${model} is not in the catalogue of Codex ${codex.version}, which sends the name as it is.`;
  return [
    warning('unknown-model', message, {
      ...place,
      hint: `${didYouMean(model, slugs)}Its models: ${slugs.join(', ')}.`,
    }),
  ];
}

/** Codex passes over an unknown key inside a table, so a typo there silently does nothing. */
function misspeltNestedKeys(toml: TomlFile, schema: SchemaObject, path: KeyPath): Finding[] {
  const known = Object.keys(schema.properties ?? {});
  return Object.entries(tableAt(toml.data, ...path)).flatMap(([key, value]) => {
    const inner = known.includes(key) ? schema.properties[key] : schema.additionalProperties;
    if (inner) return isTable(value) ? misspeltNestedKeys(toml, inner, [...path, key]) : [];
    if (path.length === 0) return [];
    const hint = Object.hasOwn(ROLE_FIELDS, key) ? 'Move it above the first table.' : didYouMean(key, known).trim();
    const message = `Codex passes over \`${formatKey([...path, key])}\`.`;
    return hint ? warning('unknown-nested-key', message, { ...locationOf(toml, ...path, key), hint }) : [];
  });
}

function skillRuleProblem(rule: Table, folder: string, codex: Codex): [problem: string, hint: string] | undefined {
  const path = textAt(rule, 'path');
  if ((path === undefined) === (rule.name === undefined)) {
    return [path === undefined ? 'names no skill' : 'has both `name` and `path`', 'Give exactly one of the two.'];
  }
  if (path !== undefined && statOrNothing(resolveUserPath(folder, path))?.isDirectory()) {
    return ['names a folder', "`path` must name the skill's SKILL.md."];
  }
  if (rule.enabled !== true || versionHas('wholeRoleFileApplies', codex)) return undefined;
  return ['switches a skill on', 'A role can only switch skills off. Switch it on in your config.toml.'];
}

function skillRuleFindings(toml: TomlFile, codex: Codex): Finding[] {
  return skillRules(toml.data).flatMap((rule, index) => {
    const [problem, hint] = skillRuleProblem(rule, dirname(toml.file), codex) ?? [];
    const message = `Entry ${index + 1} of \`skills.config\` ${problem}, so it does nothing.`;
    return problem ? warning('ignored-key', message, { ...locationOf(toml, 'skills', 'config'), hint }) : [];
  });
}

/** It names no role, so that the findings of many roles make one paragraph. */
export function whereSettingsHold(): string {
  return `The role's limits are enforced by the \`run_role\` tool, and all its settings by the run command: see ${inlineCommand('run --help')}.`;
}

function ignoredKeyFindings(toml: TomlFile, codex: Codex, isValid: boolean): Finding[] {
  const paths = ignoredKeys(toml.data, codex.version).filter((path) => formatKey(path) !== 'skills.config');
  // A value that drops the role has its own error, and applies nowhere.
  const faulty = isValid ? [] : configFaults(toml.data, codex).map(({ path }) => path[0]);
  return paths
    .filter(([key]) => !faulty.includes(key))
    .map((path) =>
      warning('ignored-key', `Codex ${codex.version} ignores \`${formatKey(path)}\` in a spawned role.`, {
        ...locationOf(toml, ...path),
        hint:
          path[0] === 'instructions'
            ? "A role's prompt goes in `developer_instructions`."
            : `A spawned agent keeps its parent's setting. ${whereSettingsHold()}`,
      }),
    );
}

/** For a file whether or not it is installed. `config` is what the role inherits from. */
export function settingFindings(toml: TomlFile, config: Table, codex: Codex, isValid = false): Finding[] {
  const measured = [
    ...misspeltNestedKeys(toml, CONFIG_SCHEMA, []),
    ...ignoredKeyFindings(toml, codex, isValid),
    ...skillRuleFindings(toml, codex),
  ];
  return [
    ...effortFindings(toml, config, codex),
    ...modelFindings(toml, config, codex),
    ...measured.map((finding) => asMeasured(finding, codex)),
  ];
}

function checkDeclaration(role: Role, key: string): void {
  const { config } = role.layer;
  const fields = Object.keys(DECLARATION_FIELDS);
  for (const extra of Object.keys(tableAt(config.data, 'agents', key)).filter((each) => !fields.includes(each))) {
    role.ignored.push(formatKey(['agents', key, extra]));
    role.findings.push(
      warning('ignored-declaration-key', `\`${formatKey([extra])}\` does nothing in a declaration.`, {
        ...locationOf(config, 'agents', key, extra),
        hint: `${didYouMean(extra, fields)}A declaration takes ${fields.join(', ')}. Settings go in the role file.`,
      }),
    );
  }
  const declared = textAt(config.data, 'agents', key, 'description')?.trim();
  if (role.name !== key) {
    const hint = `Spawn it as \`${role.name}\`, or make the two agree.`;
    const message = `[${formatKey(['agents', key])}] loads as \`${role.name}\`: the name in its file wins.`;
    role.findings.push(warning('name-mismatch', message, { ...locationOf(config, 'agents', key), hint }));
  } else if (declared && declared !== role.description) {
    const detail = { ...locationOf(config, 'agents', key, 'description'), hint: 'Make the two agree.' };
    role.findings.push(info('description-mismatch', "The description in the role's file wins over this one.", detail));
  }
}

export function checkRole(role: Role, config: Table, { codex, draft, statusOnly }: Reader): void {
  if (role.declaredAs !== undefined) checkDeclaration(role, role.declaredAs);
  if (!role.toml) return;
  const findings = statusOnly
    ? effortFindings(role.toml, config, codex)
    : settingFindings(role.toml, config, codex, role.findings.length === 0);
  if (!versionHas('spawnsLinkedFiles', codex) && draft.isLink(role.toml.file)) {
    const message =
      'The role file is a link: Codex lists the role, but a spawn says "agent type is currently not available".';
    const hint = `Put a copy in its place (${inlineCommand('doctor --fix')}), or link the whole folder.`;
    findings.push(asMeasured(error('linked-role-file', message, { file: role.toml.file, line: 1, hint }), codex));
  }
  const idleRules = skillRuleFindings(role.toml, codex).length > 0 ? ['skills.config'] : [];
  role.ignored.push(...new Set([...ignoredKeys(role.toml.data, codex.version).map(formatKey), ...idleRules]));
  role.findings.push(...findings);
  if (role.status === 'ok' && findings.some(({ severity }) => severity === 'error')) role.status = 'unspawnable';
}
