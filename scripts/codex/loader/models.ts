// Which models Codex goes by in a place: the user's own catalogue, the provider's, or the one in the binary.
import { join } from 'node:path';
import type { Draft } from '../../files/change/draft.ts';
import { resolveUserPath } from '../../files/paths.ts';
import { tableAt, textAt, type Table } from '../../files/toml/parse.ts';
import { asWarning, attempt, type Finding } from '../../findings/findings.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { parseCatalogue, type Model } from '../binary/catalogue.ts';
import type { Codex } from '../binary/installation.ts';
import { asMeasured } from '../binary/versions.ts';
import { layerSetting, userLayer, type Layer } from './layers.ts';

const CACHE_FILE = 'models_cache.json';

/** A login may also lie in the system's keyring, or come from the environment. */
function mayBeLoggedIn(config: Table, codexHome: string, draft: Draft): boolean {
  return (
    ['auth.json', CACHE_FILE].some((name) => draft.isFile(join(codexHome, name))) ||
    (config.cli_auth_credentials_store ?? 'file') !== 'file' ||
    Boolean(process.env.CODEX_API_KEY || process.env.CODEX_ACCESS_TOKEN)
  );
}

/** Codex asks a provider for its models only with a login, a token command or a catalogue address. */
function mayServeModels(config: Table, codexHome: string, draft: Draft): boolean {
  const provider = tableAt(config, 'model_providers', textAt(config, 'model_provider') ?? 'openai');
  return 'auth' in provider || 'model_catalog_url' in provider || mayBeLoggedIn(config, codexHome, draft);
}

export function withModelsInUse(
  codex: Codex,
  layers: readonly Layer[],
  config: Table,
  draft: Draft,
  reported?: Model[],
): Codex {
  const catalogueIn = (file: string): Model[] | undefined =>
    parseCatalogue(attempt([], () => draft.read(file))?.toString() ?? '');
  const named = textAt(config, 'model_catalog_json');
  const own =
    named === undefined
      ? undefined
      : catalogueIn(resolveUserPath(layerSetting(layers, ['model_catalog_json']).folder, named));
  if (own) return { ...codex, models: own, catalogueIsComplete: true };
  if (reported) {
    const models = reported.map((model) => ({ ...codex.models.find(({ slug }) => slug === model.slug), ...model }));
    return { ...codex, models, catalogueIsComplete: true };
  }
  const codexHome = userLayer(layers).folder;
  if (!mayServeModels(config, codexHome, draft)) return { ...codex, catalogueIsComplete: true };
  // What the provider served last. It may be out of date, or another account's.
  const cached = catalogueIn(join(codexHome, CACHE_FILE)) ?? [];
  const others = codex.models.filter((model) => !cached.some(({ slug }) => slug === model.slug));
  return { ...codex, models: [...cached, ...others] };
}

/** For a finding that rests on the catalogue. Unless that is the list in use, it is no error. */
export function asCatalogued(finding: Finding, codex: Codex): Finding {
  if (codex.catalogueIsComplete) return asMeasured(finding, codex);
  return {
    ...asWarning(finding),
    hint: `${finding.hint} Your provider may offer more: ${inlineCommand('doctor')} asks it.`,
  };
}
