// Holds a role to its caller. What Codex does not tell of the caller is taken at the narrowest that the config could mean.
import type { AppServer } from '../codex/app-server/server.ts';
import type { FileRule } from '../codex/file-rules.ts';
import { readLayer } from '../codex/loader/layers.ts';
import { findRole, type LoadedConfig } from '../codex/loader/load-config.ts';
import { resolveProfile } from '../codex/loader/permission-profiles.ts';
import { profileFile, profileNames } from '../codex/paths.ts';
import { Draft } from '../files/change/draft.ts';
import { sameValue } from '../files/toml/confirm.ts';
import { isTable, mergeTables, tableAt, textAt, valueAt, type Table } from '../files/toml/parse.ts';
import { info, type Finding } from '../findings/findings.ts';
import { describeAccess, intersectLimits, type Access } from '../runner/access.ts';
import { narrowerSearch, webSearchOf } from '../runner/web-search.ts';
import type { CallerFlags } from './caller-flags.ts';
import type { Caller } from './caller.ts';
import { limitsOnly } from './limits-only.ts';

/** Settings that may lie over the caller's config. */
export interface Overlay {
  /** For the result, to follow "because of". */
  source: string;
  settings: Table;
}

export interface CallerThread {
  modelProvider?: string;
  agentRole?: string | null;
}

/** Empty for a thread that Codex keeps no record of. */
export async function askCallerThread(server: AppServer, { threadId }: Caller): Promise<CallerThread> {
  if (threadId === undefined) return {};
  const answer = await server.request<{ thread: CallerThread }>('thread/read', { threadId }).catch(() => undefined);
  return answer?.thread ?? {};
}

function everyProfile({ place }: LoadedConfig): Overlay[] {
  return profileNames(place.codexHome).map((name) => ({
    source: `${name}.config.toml, which the caller may have loaded`,
    settings: readLayer(new Draft(), 'profile', profileFile(place.codexHome, name)).settings,
  }));
}

export function overlaysOf(
  flags: CallerFlags | undefined,
  { agentRole }: CallerThread,
  loaded: LoadedConfig,
): Overlay[] {
  const ownRole = agentRole ? findRole(loaded, agentRole)?.toml?.data : undefined;
  return [
    ...(flags ? [{ source: "the caller's command line", settings: flags.overrides }] : everyProfile(loaded)),
    ...(ownRole ? [{ source: `the caller's own role, ${agentRole}`, settings: limitsOnly(ownRole).settings }] : []),
  ];
}

/** Every profile that any of the config defines may be the caller's. */
export function narrowestFiles(overlays: readonly Overlay[], { config, place }: LoadedConfig): FileRule[] | undefined {
  const configs = [config, ...overlays.map(({ settings }) => mergeTables(config, settings))];
  const profiles = configs.flatMap((each) =>
    Object.keys(tableAt(each, 'permissions')).map((name) => resolveProfile(each, name, place.cwd)),
  );
  return intersectLimits(...profiles.map((profile) => profile?.files));
}

/** A server that an overlay changes at all may have fewer tools there, or be another program. */
export function withinOverlays(
  access: Access,
  overlays: readonly Overlay[],
  { config }: LoadedConfig,
  findings: Finding[],
): Access {
  return overlays.reduce((before, { source, settings }): Access => {
    const servers = Object.entries(before.mcpServers).filter(
      ([name]) => valueAt(settings, ['mcp_servers', name]) === undefined,
    );
    const after = {
      ...before,
      webSearch: narrowerSearch(before.webSearch, webSearchOf(mergeTables(config, settings))),
      mcpServers: Object.fromEntries(servers),
      featuresOff: [...before.featuresOff, ...Object.keys(tableAt(limitsOnly(settings).settings, 'features'))],
    };
    if (describeAccess(after) !== describeAccess(before)) {
      findings.push(info('held-to-caller', `The role has less search or fewer MCP servers because of ${source}.`));
    }
    return after;
  }, access);
}

/** The caller's work must not go to another provider than the one that it has chosen. */
export function providerSettings(
  { modelProvider }: CallerThread,
  flags: CallerFlags | undefined,
  overlays: readonly Overlay[],
  { config }: LoadedConfig,
): Table {
  const chosen = modelProvider ?? textAt(flags?.overrides, 'model_provider');
  if (chosen === undefined) return {};
  const path = ['model_providers', chosen];
  const definition = [...overlays.map(({ settings }) => settings), config]
    .map((each) => valueAt(each, path))
    .find(isTable);
  return {
    model_provider: chosen,
    ...(definition && !sameValue(definition, valueAt(config, path)) && { model_providers: { [chosen]: definition } }),
  };
}
