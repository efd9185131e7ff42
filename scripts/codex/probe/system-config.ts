// Codex reads the machine's own config wherever its home is, so no mirror can strip it. A trial overrides it instead.
import { sameValue } from '../../files/toml/confirm.ts';
import { formatAssignment } from '../../files/toml/format.ts';
import { locationOf } from '../../files/toml/locations.ts';
import { tableAt, type Table } from '../../files/toml/parse.ts';
import { refuse } from '../../findings/findings.ts';
import { inlineCommand } from '../../shell/command-line.ts';
import { versionHas } from '../binary/versions.ts';
import { featuresOff } from '../loader/features.ts';
import { forcedSettings } from '../loader/forced-settings.ts';
import { mergeLayers, scopeOf } from '../loader/layers.ts';
import type { LoadedConfig } from '../loader/load-config.ts';
import { stripSideEffects } from './strip-side-effects.ts';

function refuseLive(key: string, location: { file: string; line: number }): never {
  return refuse(
    'live-system-config',
    `This machine's own Codex config sets \`${key}\`, which a trial run could set off.`,
    {
      ...location,
      hint: `Use ${inlineCommand('doctor')} here, or prove the roles on another machine.`,
    },
  );
}

/** Up to 0.148.0 a spawn applies the whole role file, over our overrides. */
function requireQuietRoles({ roles, codex }: LoadedConfig): void {
  if (!versionHas('wholeRoleFileApplies', codex)) return;
  for (const { layer, toml } of roles) {
    if (!toml || scopeOf(layer) !== 'system') continue;
    const stripped = stripSideEffects(toml.data, codex);
    const key = Object.keys(toml.data).find((each) => !sameValue(toml.data[each], stripped[each]));
    if (key !== undefined) refuseLive(key, locationOf(toml, key));
  }
}

/** Lines for `-c` that keep the machine's config from starting a program or reaching a host. Refuses where none can. */
export function quietSystemSettings(loaded: LoadedConfig, scratch: string): string[] {
  const system = mergeLayers(loaded.layers.filter((layer) => scopeOf(layer) === 'system'));
  const servers = Object.keys(tableAt(system, 'mcp_servers')).map((name) => [name, { enabled: false }]);
  const features = featuresOff(['hooks', 'apps', 'plugins'], system);
  const whereSet: Table = {
    mcp_servers: Object.fromEntries(servers),
    notify: [],
    otel: { exporter: 'none', trace_exporter: 'none', metrics_exporter: 'none' },
    sqlite_home: scratch,
    log_dir: scratch,
  };
  const [forced] = forcedSettings(
    { ...whereSet, features, model_provider: 'scripted', analytics: { enabled: false } },
    loaded,
  );
  if (forced) refuseLive(forced.key, { file: forced.file, line: forced.line });
  requireQuietRoles(loaded);
  return [
    ...Object.keys(features).map((name) => `features.${name}=false`),
    ...Object.entries(whereSet).flatMap(([key, value = '']) => (key in system ? formatAssignment([key], value) : [])),
  ];
}
