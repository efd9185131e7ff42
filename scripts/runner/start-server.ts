import { profileSettings } from '../codex/app-server/ask.ts';
import { loginSettings } from '../codex/app-server/login.ts';
import { AppServer, requireAppServer, type ServerOptions } from '../codex/app-server/server.ts';
import type { Codex } from '../codex/binary/installation.ts';
import type { Place } from '../codex/paths.ts';

/** The server on which agents run: the user's own Codex, with their login. */
export function startServer(codex: Codex, place: Place, onNotice: ServerOptions['onNotice']): AppServer {
  return new AppServer(requireAppServer(codex), place, {
    settings: [...loginSettings(), ...profileSettings(place)],
    onNotice,
  });
}
