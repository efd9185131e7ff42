import { expect, test } from 'vitest';
import { findCodex } from '../../../scripts/codex/binary/installation.ts';
import { askWhatStopsCodex } from '../../../scripts/codex/binary/load-check.ts';
import { loadConfig } from '../../../scripts/codex/loader/load-config.ts';
import { CODEX, CONFIG, makeWorld } from '../../support/world.ts';

const CHOSEN = 'default_permissions = "a"\n[permissions.a]\n';

test.each([
  [false, 'permissions.a.filesystem.":root" = "read"'],
  [true, 'sandbox_mode = "read-only"\npermissions.a.filesystem.":root" = "read"'],
  [false, 'default_permissions = ":nope"'],
  [false, 'default_permissions = "nope"'],
  [true, 'default_permissions = ":danger-full-access"'],
  [false, `${CHOSEN}filesystem.src = "write"`],
  [true, `${CHOSEN}filesystem."~/src" = "write"\n[permissions.unused]\nfilesystem.src = "write"`],
  [false, `${CHOSEN}filesystem.":workspace_roots"."./src" = "write"`],
  [true, `${CHOSEN}filesystem.":workspace_roots" = { "." = "write", ".git" = "read" }`],
  [false, `${CHOSEN}filesystem.glob_scan_max_depth = 0`],
  [false, `${CHOSEN}extends = "b"`],
  [false, `${CHOSEN}extends = ":danger-full-access"`],
  [true, `${CHOSEN}extends = ":workspace"`],
  [false, 'tui.model_availability_nux.gpt-5.5 = 4'],
  [false, 'notice.model_migrations.gpt-5.2 = "gpt-5.4"'],
  [false, 'hooks.SubagentStop = [{ hooks = [{ command = "none" }] }]'],
  [true, 'hooks.SubagentStop = [{ hooks = [{ type = "command", command = "none" }] }]'],
  [false, 'otel.exporter = "otlp-http"'],
  [false, 'otel.exporter.otlp-http.endpoint = "http://127.0.0.1:1"'],
  [false, 'model_catalog_json = "config.toml"'],
  [false, 'model_instructions_file = "gone.md"'],
  [false, 'model_provider = "nope"'],
  [false, 'profile = "fast"'],
  [false, 'approval_policy = "untrusted"'],
  [false, 'agents.max_threads = 0'],
  [false, 'features.multi_agent_v2.max_concurrent_threads_per_session = 0'],
])('the forecast and the real Codex both say starts = %s for %j', async (starts, config) => {
  const { place } = makeWorld({ [CONFIG]: config });
  const codex = await findCodex({ path: CODEX });
  const refusals = await askWhatStopsCodex(codex.binary, place);
  expect({ real: refusals.length === 0, ours: loadConfig(place, codex).starts }).toEqual({
    real: starts,
    ours: starts,
  });
});
