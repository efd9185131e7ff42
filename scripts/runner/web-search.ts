// Which kind of web search a config gives, and which the administrator allows.
import { WEB_SEARCH_MODES } from '../codex/loader/config-schema.ts';
import type { LoadedConfig } from '../codex/loader/load-config.ts';
import { allowedValues } from '../codex/loader/requirements.ts';
import { tableAt, type Table } from '../files/toml/parse.ts';

export type WebSearchMode = (typeof WEB_SEARCH_MODES)[number];

export function webSearchOf(config: Table): WebSearchMode {
  const features = tableAt(config, 'features');
  const isLive = features.web_search_cached !== true && (features.web_search_request ?? features.web_search) === true;
  return WEB_SEARCH_MODES.find((mode) => mode === config.web_search) ?? (isLive ? 'live' : 'cached');
}

export function narrowerSearch(left: WebSearchMode, right: WebSearchMode): WebSearchMode {
  return WEB_SEARCH_MODES.find((mode) => mode === left || mode === right) ?? 'disabled';
}

/** The widest mode up to `wanted` that the administrator allows. */
export function allowedSearch(wanted: WebSearchMode, { requirements }: LoadedConfig): WebSearchMode {
  const allowed = allowedValues(requirements, 'allowed_web_search_modes');
  return (
    WEB_SEARCH_MODES.slice(0, WEB_SEARCH_MODES.indexOf(wanted) + 1).findLast(
      (mode) => allowed?.includes(mode) ?? true,
    ) ?? 'disabled'
  );
}
