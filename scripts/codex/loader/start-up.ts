// The faults in the merged configuration that stop Codex from starting, and so stop every role.
import { resolveUserPath } from '../../files/paths.ts';
import { readBytes } from '../../files/read.ts';
import { locationOf } from '../../files/toml/locations.ts';
import { tableAt, textAt, valueAt, type KeyPath, type Table } from '../../files/toml/parse.ts';
import { attempt, error, type Finding } from '../../findings/findings.ts';
import { parseCatalogue } from '../binary/catalogue.ts';
import type { Codex } from '../binary/installation.ts';
import { versionHas } from '../binary/versions.ts';
import { configFaults, invalid, type Fault } from './config-faults.ts';
import { CONFIG_FIELDS } from './config-schema.ts';
import type { Layer } from './layers.ts';
import { permissionFaults } from './permission-faults.ts';

export const FILE_KEYS = ['model_instructions_file', 'experimental_compact_prompt_file', 'model_catalog_json'];

/** The highest trusted layer that sets `path`, or else the table nearest above it. */
export function layerSetting(layers: readonly [Layer, ...Layer[]], path: KeyPath): Layer {
  const layer = layers.findLast(({ trusted, config }) => trusted && valueAt(config.data, path) !== undefined);
  return layer ?? (path.length > 1 ? layerSetting(layers, path.slice(0, -1)) : layers[0]);
}

export function locationOfSetting(
  layers: readonly [Layer, ...Layer[]],
  ...path: string[]
): { file: string; line: number } {
  const alias = path.map((key) => key.replace('max_concurrent_threads_per_session', 'max_threads'));
  const spelled = layers.some(({ config }) => valueAt(config.data, alias) !== undefined) ? alias : path;
  return locationOf(layerSetting(layers, spelled).config, ...spelled);
}

function refusedSettings(layers: readonly [Layer, ...Layer[]], config: Table, codex: Codex): Fault[] {
  const faults = permissionFaults(config);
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

export function startUpFaults(layers: readonly [Layer, ...Layer[]], config: Table, codex: Codex): Finding[] {
  const unparsed = layers.filter((layer) => layer.trusted).flatMap((layer) => layer.faults);
  const known = knownSettings(config);
  // With a layer missing, the rest may seem faulty when it is not.
  const refused = unparsed.length > 0 ? [] : [...configFaults(known, codex), ...refusedSettings(layers, config, codex)];
  return [
    ...unparsed,
    ...refused.map(({ code, message, hint, path }) =>
      error(code, message, { hint, ...locationOfSetting(layers, ...path) }),
    ),
  ];
}
