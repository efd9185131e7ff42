import { textAt, valueAt, type Table } from '../../files/toml/parse.ts';
import { error, type Finding } from '../../findings/findings.ts';
import { locationOfSetting } from './layers.ts';
import type { LoadedConfig } from './load-config.ts';

/** The older switches for the sandbox, with the level that each stands for. */
const FEATURES = {
  elevated_windows_sandbox: 'elevated',
  experimental_windows_sandbox: 'unelevated',
  enable_experimental_windows_sandbox: 'unelevated',
};

export function windowsSandbox(config: Table): string | undefined {
  const byFeature = Object.entries(FEATURES).find(([name]) => valueAt(config, ['features', name]) === true)?.[1];
  return textAt(config, 'windows', 'sandbox') ?? byFeature;
}

export function windowsSandboxFindings({ config, layers }: LoadedConfig, platform = process.platform): Finding[] {
  if (platform !== 'win32' || windowsSandbox(config)) return [];
  return [
    error(
      'no-windows-sandbox',
      "Codex's sandbox is not set up, so an agent of `run`, `run_role` or `crew` can run no command.",
      {
        ...locationOfSetting(layers, 'windows', 'sandbox'),
        hint: 'Add `sandbox = "unelevated"` under [windows] in config.toml, or let Codex set up its "elevated" sandbox.',
      },
    ),
  ];
}
