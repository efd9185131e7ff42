import { placeOfConfig, type Place, type Scope } from '../../codex/paths.ts';
import type { Call } from '../command.ts';
import { UsageError, type Flags } from './arguments.ts';

export const CONFIG_FLAG: Flags = { config: { value: 'FILE', help: 'The config.toml that declares the role' } };

/** Where `--config` points, or else `--scope` and `--path`. */
export function chosenLayer(call: Call): { place: Place; scope: Scope } {
  const config = call.args.path('config');
  if (config === undefined) return { place: call.place(), scope: call.scope() };
  if (call.args.has('scope') || call.args.has('path')) {
    throw new UsageError('--config does not go with --scope or --path.', 'Use one way to name the config.');
  }
  return placeOfConfig(config, call.place());
}
