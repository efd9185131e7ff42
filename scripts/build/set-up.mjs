// The launcher's first run: installs the locked dependencies and builds. Its messages go to standard error.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import { acquireClaim, pause } from '../files/lock/claim.mjs';
import { guessShell, quote } from '../shell/quote.mjs';

const STEP_LIMIT_MS = 10 * 60_000;
const RENEW_EVERY_MS = 500;
const RENAME_TRIES = 200;

/** @typedef {import('../files/lock/claim.mjs').Claim} Claim */

/** @param {string} file */
function readJson(file) {
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch {
    return undefined;
  }
}

/** @param {string} root */
function dependenciesMatchLock(root) {
  /** @type {Record<string, { version: string, dev?: boolean, optional?: boolean }>} */
  const locked = readJson(join(root, 'package-lock.json'))?.packages ?? {};
  return Object.entries(locked).every(
    ([folder, { version, dev, optional }]) =>
      !folder || dev || optional || readJson(join(root, folder, 'package.json'))?.version === version,
  );
}

/** @param {string} program @param {string[]} args @param {string} cwd @param {Claim} claim */
async function runStep(program, args, cwd, claim) {
  // npm is a .cmd file on Windows. Its arguments here are constants.
  const shell = program === 'npm' && process.platform === 'win32';
  const child = spawn(program, args, { cwd, shell, stdio: ['ignore', 2, 2] });
  const deadline = Date.now() + STEP_LIMIT_MS;
  const renewing = setInterval(() => {
    try {
      claim.renew();
      if (Date.now() > deadline) child.kill();
    } catch {
      child.kill();
    }
  }, RENEW_EVERY_MS);
  const [status] = await once(child, 'exit').finally(() => clearInterval(renewing));
  if (status !== 0) throw new Error(`${basename(program)} failed`);
}

/** Installs inside the claim and then moves the result, so that an install that is cut short is never used.
 * @param {string} root @param {Claim} claim */
async function install(root, claim) {
  process.stderr.write('rolecast: installing its dependencies from the lock file (once).\n');
  for (const file of ['package.json', 'package-lock.json', '.npmrc']) {
    if (existsSync(join(root, file))) copyFileSync(join(root, file), join(claim.path, file));
  }
  const omit = existsSync(join(root, 'node_modules/vitest')) ? [] : ['--omit=dev'];
  const args = ['ci', ...omit, '--ignore-scripts', '--no-audit', '--no-fund', '--fetch-retries=0'];
  await runStep('npm', args, claim.path, claim);
  for (let tries = 1; ; tries += 1) {
    try {
      claim.remove(join(root, 'node_modules'));
      return renameSync(join(claim.path, 'node_modules'), join(root, 'node_modules'));
    } catch (thrown) {
      // On Windows a virus scanner keeps new files open for some seconds.
      if (process.platform !== 'win32' || tries === RENAME_TRIES) throw thrown;
      await pause();
    }
  }
}

/** @param {string} root @param {unknown} thrown */
function reportFailure(root, thrown) {
  const message = `rolecast could not set itself up: ${thrown instanceof Error ? thrown.message : thrown}.`;
  const hint = `With network and write access, run: npm ci --omit=dev --prefix ${quote(root, guessShell())}`;
  const findings = [{ severity: 'error', code: 'setup-failed', message, hint }];
  // The standard output of `mcp` belongs to its protocol.
  if (process.argv.includes('--json') && process.argv[2] !== 'mcp') {
    process.stdout.write(`${JSON.stringify({ ok: false, changes: [], findings })}\n`);
  }
  process.stderr.write(`${message}\n${hint}\n`);
  process.exitCode = 1;
}

/** Gives the bundle, or reports why there is none.
 * @param {string} root @param {() => string | undefined} freshBundle @returns {Promise<string | undefined>} */
export async function setUp(root, freshBundle) {
  const dist = join(root, 'dist');
  const deadline = Date.now() + 2 * STEP_LIMIT_MS;
  /** @type {Claim | undefined} */
  let claim;
  try {
    mkdirSync(dist, { recursive: true });
    claim = await acquireClaim(dist, (holder) => {
      if (Date.now() > deadline) throw new Error(`another rolecast still holds ${holder}`);
    });
    // Another first run may have done the work while this one waited.
    if (!freshBundle()) {
      if (!dependenciesMatchLock(root)) await install(root, claim);
      process.stderr.write('rolecast: building into dist/.\n');
      await runStep(process.execPath, ['--import', 'tsx', 'scripts/build/build.ts'], root, claim);
    }
    const bundle = freshBundle();
    if (!bundle) throw new Error('its sources changed during the build');
    return bundle;
  } catch (thrown) {
    reportFailure(root, thrown);
    return undefined;
  } finally {
    claim?.release();
  }
}
