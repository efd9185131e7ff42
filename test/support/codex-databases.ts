// Codex makes its databases at its first start in a home. Most tests get a copy of a set that is made once.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { AppServer } from '../../scripts/codex/app-server/server.ts';
import { locateBinary } from '../../scripts/codex/binary/locate.ts';
import { OFFLINE_SETTINGS } from '../../scripts/codex/binary/process.ts';
import { packagePath } from '../../scripts/files/package-path.ts';

export default async function makeDatabases(project) {
  const home = mkdtempSync(join(tmpdir(), 'rolecast-databases-'));
  const server = new AppServer(
    locateBinary(packagePath('node_modules/@openai/codex/bin/codex.js')),
    { codexHome: home, cwd: home },
    { settings: OFFLINE_SETTINGS, env: { ...process.env, HOME: home, USERPROFILE: home } },
  );
  await server.request('thread/list', {}).finally(() => server.close());
  project.provide('codexDatabases', home);
  return () => rmSync(home, { recursive: true, force: true });
}
