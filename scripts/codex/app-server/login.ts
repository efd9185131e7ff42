// `codex exec` takes a key from CODEX_API_KEY. The app server does not, so it is handed the key.
import { textAt, valueAt } from '../../files/toml/parse.ts';
import { refuse } from '../../findings/findings.ts';
import { managedSettings } from '../loader/layers.ts';
import type { LoadedConfig } from '../loader/load-config.ts';
import type { AppServer } from './server.ts';

const KEY_IN_MEMORY = 'cli_auth_credentials_store="ephemeral"';

function apiKey(): string | undefined {
  return process.env.CODEX_API_KEY?.trim() || undefined;
}

/** For the server's start. They keep the key out of the user's stored login. */
export function loginSettings(): string[] {
  return apiKey() ? [KEY_IN_MEMORY] : [];
}

async function needsLogin(
  server: AppServer,
  { config, place }: LoadedConfig,
): Promise<{ needed: boolean; has: boolean }> {
  const { account, requiresOpenaiAuth } = await server.request<{ account: unknown; requiresOpenaiAuth: boolean }>(
    'account/read',
    {},
  );
  // The server answers for its own provider, which a profile may replace.
  const id = textAt(config, 'model_provider') ?? 'openai';
  const byConfig = id === 'openai' || valueAt(config, ['model_providers', id, 'requires_openai_auth']) === true;
  if (place.profile === undefined || byConfig === requiresOpenaiAuth)
    return { needed: requiresOpenaiAuth, has: Boolean(account) };
  // With a provider that needs no login, the server does not say whether there is one. The turn will.
  return { needed: byConfig, has: !apiKey() };
}

/** Refuses where a turn would fail for want of a login. */
export async function requireLogin(server: AppServer, loaded: LoadedConfig): Promise<void> {
  const { needed, has } = await needsLogin(server, loaded);
  if (!needed || has) return;
  const key =
    apiKey() ??
    refuse('not-logged-in', 'Codex is not logged in.', { hint: 'Run `codex login`, or set CODEX_API_KEY.' });
  const forcedStore = [loaded.requirements.settings, managedSettings(loaded.layers)].some(
    (settings) => (settings.cli_auth_credentials_store ?? 'ephemeral') !== 'ephemeral',
  );
  if (forcedStore) {
    refuse(
      'not-logged-in',
      "CODEX_API_KEY is set, but your administrator's settings would make Codex store it over your login.",
      {
        hint: 'Unset CODEX_API_KEY, and run `codex login`.',
      },
    );
  }
  await server.request('account/login/start', { type: 'apiKey', apiKey: key });
}
