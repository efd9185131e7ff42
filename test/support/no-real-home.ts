import { mkdtempSync, rmSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach } from 'vitest';
import { restoreProcess } from './in-process.ts';

// npm keeps its settings and cache, so that tests which install reach the registry as the user would.
process.env.npm_config_userconfig ??= join(homedir(), '.npmrc');
process.env.npm_config_cache ??= join(homedir(), '.npm');

const home = mkdtempSync(join(tmpdir(), 'rolecast-home-'));
Object.assign(process.env, { HOME: home, USERPROFILE: home, CODEX_HOME: join(home, '.codex') });
for (const name of ['ROLECAST_CODEX', 'CODEX_VERSION', 'CODEX_THREAD_ID', 'CODEX_API_KEY']) delete process.env[name];
afterEach(restoreProcess);
afterAll(() => rmSync(home, { recursive: true, force: true }));
