// Settings with which Codex starts, but which are deprecated, clash or do nothing.
import { formatKey } from '../../files/toml/format.ts';
import { locationOf } from '../../files/toml/locations.ts';
import { tableAt, valueAt } from '../../files/toml/parse.ts';
import { warning, type Finding } from '../../findings/findings.ts';
import { didYouMean } from '../../findings/near-miss.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { asMeasured, NEWEST_MEASURED, versionHas } from '../binary/versions.ts';
import { CONFIG_FIELDS } from './config-schema.ts';
import { GLOBAL_ONLY_KEYS, locationOfSetting, userLayer, type Layer } from './layers.ts';
import type { LoadedConfig } from './load-config.ts';
import { MAX_THREADS, MULTI_AGENT_FLAG } from './subagent-tools.ts';

/** Each old name, with what has taken its place. */
export const OLD_NAMES = {
  experimental_use_unified_exec_tool: 'features.unified_exec',
  'features.codex_hooks': 'features.hooks',
  'features.collab': 'features.multi_agent',
  'features.connectors': 'features.apps',
  'features.memory_tool': 'features.memories',
  'features.web_search': 'web_search',
  'features.web_search_cached': 'web_search',
  'features.web_search_request': 'web_search',
};

function deprecations({ config }: Layer, { codex }: LoadedConfig): Finding[] {
  const hints = new Map<string, string>();
  if (versionHas('oldFeatureNamesWarn', codex)) {
    for (const [key, successor] of Object.entries(OLD_NAMES)) hints.set(key, `Use \`${successor}\`.`);
  }
  if (versionHas('multiAgentFlagDeprecated', codex)) {
    for (const key of ['features.multi_agent', 'features.collab'])
      hints.set(key, 'Remove it: subagents are on by default. `agents.enabled = false` switches them off.');
  }
  return [...hints]
    .filter(([key]) => valueAt(config.data, key.split('.')) !== undefined)
    .map(([key, hint]) =>
      warning('deprecated-setting', `\`${key}\` is deprecated, and Codex warns of it at every start.`, {
        ...locationOf(config, ...key.split('.')),
        hint,
      }),
    );
}

function unreadKeys({ kind, config }: Layer, { codex, layers }: LoadedConfig): Finding[] {
  return Object.keys(config.data).flatMap((key) => {
    const ignored = (why: string, hint: string): Finding =>
      warning('ignored-setting', `Codex ignores \`${formatKey([key])}\`: ${why}.`, {
        ...locationOf(config, key),
        hint,
      });
    if (kind === 'project' && GLOBAL_ONLY_KEYS.includes(key)) {
      return ignored('a project cannot set it', `Move it to ${userLayer(layers).config.file}.`);
    }
    // Other releases have other keys.
    if (Object.hasOwn(CONFIG_FIELDS, key) || codex.version !== NEWEST_MEASURED) return [];
    return ignored('it knows no such setting', didYouMean(key, Object.keys(CONFIG_FIELDS)).trim() || 'Remove it.');
  });
}

function clashes({ config, layers, tools }: LoadedConfig): Finding[] {
  const findings: Finding[] = [];
  const add = (path: string[], problem: string, hint: string): number =>
    findings.push(
      warning('clashing-settings', `\`${path.join('.')}\` ${problem}.`, {
        ...locationOfSetting(layers, ...path),
        hint,
      }),
    );
  const setsBoth = ({ trusted, config: { data } }: Layer): boolean =>
    trusted && 'sandbox_mode' in data && 'default_permissions' in data;
  if (layers.some(setsBoth)) {
    add(['sandbox_mode'], 'loses to `default_permissions` beside it', 'Keep one of the two.');
  }
  if (tools.switchedOffBy) return findings;
  const useEnabled = 'To switch subagents off, set `agents.enabled = false`.';
  if (valueAt(config, ['agents', 'enabled']) === false) {
    add(['agents', 'enabled'], 'is false, but `features.multi_agent_v2` keeps subagents on', 'Remove one of the two.');
  }
  if (valueAt(config, MULTI_AGENT_FLAG) === false) {
    add(MULTI_AGENT_FLAG, 'is false, but your model gets the subagent tools anyway', useEnabled);
  }
  if (Number(valueAt(config, ['agents', 'max_depth']) ?? 1) < 1) {
    add(['agents', 'max_depth'], 'allows no subagent, but your model can spawn them anyway', useEnabled);
  }
  return findings;
}

function legacyProfiles({ layers, codex, place }: LoadedConfig): Finding[] {
  const { config } = userLayer(layers);
  const names = versionHas('profileFiles', codex) ? Object.keys(tableAt(config.data, 'profiles')) : [];
  // The profile in use has an error of its own.
  return names
    .filter((name) => name !== place.profile)
    .map((name) =>
      warning(
        'legacy-profile',
        `\`codex --profile ${name}\` exits with an error, because of [${formatKey(['profiles', name])}].`,
        {
          ...locationOf(config, 'profiles', name),
          hint: `Move its settings to ${name}.config.toml, and remove the table.`,
        },
      ),
    );
}

function limitsThatDoNotHold({ config, layers, tools, codex, starts }: LoadedConfig): Finding[] {
  if (tools.set !== 'newer' || tools.switchedOffBy || !starts) return [];
  const findings: Finding[] = [];
  if (Number(valueAt(config, ['agents', 'max_depth']) ?? 0) >= 1) {
    findings.push(
      warning('ignored-setting', "`agents.max_depth` does not limit your model's subagents: each can spawn its own.", {
        ...locationOfSetting(layers, 'agents', 'max_depth'),
        hint: `Limit how many run at once with \`agents.max_threads\`, or use the run command, whose agent cannot spawn: see ${inlineCommand('run --help')}.`,
      }),
    );
  }
  if (versionHas('newerToolsIgnoreMaxThreads', codex) && valueAt(config, MAX_THREADS) !== undefined) {
    findings.push(
      warning(
        'ignored-key',
        `Codex ${codex.version} ignores \`agents.max_threads\` for your model, and runs ${tools.childSlots} children at once.`,
        {
          ...locationOfSetting(layers, ...MAX_THREADS),
          hint: 'Use `features.multi_agent_v2.max_concurrent_threads_per_session`, or update Codex.',
        },
      ),
    );
  }
  return findings;
}

function unnamedModel({ config, layers, tools, codex, roles }: LoadedConfig): Finding[] {
  const isNeeded = versionHas('roleNeedsNamedModel', codex) && tools.offersAgentType && config.model === undefined;
  if (!isNeeded || !roles.some(({ status, toml }) => status === 'ok' && toml?.data.model === undefined)) return [];
  const message = `Codex ${codex.version} fails to spawn a role that names no model, unless config.toml names one.`;
  return [
    warning('missing-field', message, { ...locationOfSetting(layers, 'model'), hint: 'Set `model`, or update Codex.' }),
  ];
}

export function configAdvice(loaded: LoadedConfig): Finding[] {
  const ofLayers = loaded.layers.flatMap((layer) => [...deprecations(layer, loaded), ...unreadKeys(layer, loaded)]);
  return [
    ...ofLayers,
    ...clashes(loaded),
    ...legacyProfiles(loaded),
    ...limitsThatDoNotHold(loaded),
    ...unnamedModel(loaded),
  ].map((finding) => asMeasured(finding, loaded.codex));
}
