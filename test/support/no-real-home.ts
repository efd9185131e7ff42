import { mkdtempSync, rmSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

// npm keeps its settings and cache, so that tests which install reach the registry as the user would.
process.env.npm_config_userconfig ??= join(homedir(), '.npmrc');
process.env.npm_config_cache ??= join(homedir(), '.npm');

const home = mkdtempSync(join(tmpdir(), 'rolecast-home-'));
Object.assign(process.env, { HOME: home, USERPROFILE: home, CODEX_HOME: join(home, '.codex') });
delete process.env.ROLECAST_CODEX;
afterAll(() => rmSync(home, { recursive: true, force: true }));
