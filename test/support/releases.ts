import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { NEWEST_MEASURED } from '../../scripts/codex/binary/versions.ts';
import { packagePath } from '../../scripts/files/package-path.ts';
import { CODEX } from './world.ts';

/** The releases of the matrix. ROLECAST_MATRIX names others, such as one that is not measured yet. */
export const RELEASES = process.env.ROLECAST_MATRIX?.split(',') ?? ['0.104.0', '0.148.0', NEWEST_MEASURED];

/** Installs a package from npm, once, and gives the node_modules that holds it. */
export function fetchPackage(name, version) {
  const folder = packagePath('node_modules/.cache/rolecast', `${name.replace(/\W/g, '')}-${version}`);
  const isInstalled = () => existsSync(join(folder, 'package-lock.json'));
  if (!isInstalled()) {
    // Another worker may be installing the same package.
    const staged = `${folder}.${process.pid}`;
    mkdirSync(staged, { recursive: true });
    writeFileSync(join(staged, 'package.json'), JSON.stringify({ dependencies: { [name]: version } }));
    execFileSync('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund'], {
      cwd: staged,
      shell: process.platform === 'win32',
    });
    try {
      renameSync(staged, folder);
    } catch (thrown) {
      rmSync(staged, { recursive: true });
      if (!isInstalled()) throw thrown;
    }
  }
  return join(folder, 'node_modules');
}

export function codexRelease(version) {
  return version === NEWEST_MEASURED
    ? CODEX
    : join(fetchPackage('@openai/codex', version), '@openai/codex/bin/codex.js');
}
