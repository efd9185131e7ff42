// The faults in the merged configuration that stop Codex from starting, and so stop every role.
import { resolveUserPath } from '../../files/paths.ts';
import { readBytes } from '../../files/read.ts';
import { formatKey } from '../../files/toml/format.ts';
import { locationOf } from '../../files/toml/locations.ts';
import { tableAt, textAt, valueAt, type KeyPath, type Table } from '../../files/toml/parse.ts';
import { attempt, error, type Finding } from '../../findings/findings.ts';
import { parseCatalogue } from '../binary/catalogue.ts';
import type { Codex } from '../binary/installation.ts';
import { asMeasured, versionHas } from '../binary/versions.ts';
import type { Place } from '../paths.ts';
import { configFaults, invalid, type Fault } from './config-faults.ts';
import { CONFIG_FIELDS } from './config-schema.ts';
import { asTyped, layerSetting, locationOfSetting, userLayer, type Layer } from './layers.ts';
import { permissionFaults } from './permission-faults.ts';
import type { Requirements } from './requirements.ts';
import { FILE_KEYS } from './setting-paths.ts';
import { forcesNewerTools, MAX_THREADS } from './subagent-tools.ts';

function refusedSettings(layers: readonly Layer[], config: Table, codex: Codex): Fault[] {
  const faults: Fault[] = [];
  const add = (path: KeyPath, problem: string, hint: string): number => faults.push(invalid(path, problem, hint));
  if (config.profile !== undefined && versionHas('refusesProfileKey', codex)) {
    add(
      ['profile'],
      'is no longer supported',
      'Move the profile to NAME.config.toml and start Codex with --profile NAME.',
    );
  }
  if (config.approval_policy === 'untrusted' && versionHas('refusesUntrustedPolicy', codex)) {
    add(['approval_policy'], 'can no longer be "untrusted"', 'Remove it, or use "on-request".');
  }
  for (const table of [['agents'], ['features', 'multi_agent_v2']]) {
    const threads = [...table, 'max_concurrent_threads_per_session'];
    if (valueAt(config, threads) === 0n) add(threads, 'must be at least 1', 'Raise it, or remove it.');
  }
  if (config.experimental_thread_store_endpoint !== undefined && versionHas('confinedThreads', codex)) {
    add(['experimental_thread_store_endpoint'], 'is no longer supported', 'Remove it.');
  }
  const provider = textAt(config, 'model_provider');
  if (
    provider !== undefined &&
    !/^(openai|ollama|lmstudio|amazon-bedrock.*)$/.test(provider) &&
    !(provider in tableAt(config, 'model_providers'))
  ) {
    add(
      ['model_provider'],
      'names a provider that is not defined',
      'Add it under [model_providers], or remove the key.',
    );
  }
  for (const key of FILE_KEYS) {
    const named = textAt(config, key);
    if (named === undefined) continue;
    const file = resolveUserPath(layerSetting(layers, [key]).folder, named);
    const text = attempt([], () => readBytes(file))?.toString();
    if (!text?.trim()) {
      add([key], `names a missing or empty file, ${file}`, "The path is relative to this config's folder.");
    } else if (key === 'model_catalog_json' && !parseCatalogue(text)) {
      add([key], 'names a file that is not a catalogue', '`codex debug models --bundled` prints the form.');
    }
  }
  return faults;
}

/** In config.toml, unlike a role file, Codex passes over a key that it does not know. */
export function knownSettings(config: Table): Table {
  return Object.fromEntries(Object.entries(config).filter(([key]) => Object.hasOwn(CONFIG_FIELDS, key)));
}

/** Codex starts with these, and then refuses every conversation. The app server's answers do not show them. */
export function sessionFaults({ profile }: Place, layers: readonly Layer[], config: Table, codex: Codex): Finding[] {
  const faults: Finding[] = [];
  const { config: userConfig } = userLayer(layers);
  if (profile !== undefined && versionHas('profileFiles', codex) && profile in tableAt(userConfig.data, 'profiles')) {
    faults.push(
      error('legacy-profile', `\`--profile ${profile}\` does not go with a [profiles.${profile}] table.`, {
        ...locationOf(userConfig, 'profiles', profile),
        hint: `Move its settings to ${profile}.config.toml, and remove the table.`,
      }),
    );
  }
  if (
    versionHas('newerToolsIgnoreMaxThreads', codex) &&
    forcesNewerTools(config) &&
    valueAt(config, MAX_THREADS) !== undefined
  ) {
    faults.push(
      error('invalid-value', '`agents.max_threads` does not go with `features.multi_agent_v2`.', {
        ...locationOfSetting(layers, ...MAX_THREADS),
        hint: 'Use `features.multi_agent_v2.max_concurrent_threads_per_session`, or update Codex.',
      }),
    );
  }
  return faults;
}

export function startUpFaults(
  layers: readonly Layer[],
  requirements: Requirements,
  config: Table,
  codex: Codex,
): Finding[] {
  const unparsed = [requirements, ...layers.filter((layer) => layer.trusted)].flatMap(({ faults }) => faults);
  // With a layer missing, the rest may seem faulty when it is not.
  if (unparsed.length > 0) return unparsed;
  return [
    ...configFaults(knownSettings(config), codex),
    ...permissionFaults(config, requirements),
    ...refusedSettings(layers, config, codex),
  ].map((fault) => {
    const { code, message, hint, path } = fault;
    const worded = message.replace(formatKey(path), formatKey(asTyped(layers, path)));
    const finding = error(code, worded, { hint, ...locationOfSetting(layers, ...path) });
    return fault.mayBeNew ? asMeasured(finding, codex) : finding;
  });
}
