#!/usr/bin/env node
// `skills add` runs no npm, so this file installs and builds what is missing, then starts one command's bundle.
// It can use no library, and it has no "am I the main module" guard, which would fail through a symlink.

if (!process.getBuiltinModule) {
  process.stderr.write(`rolecast needs Node 20.19 or later; this is ${process.version}.\n`);
  process.exit(1);
}

// An `import` of node:fs would load its streams and promises too, on every start.
const fs = process.getBuiltinModule('node:fs');
const path = process.getBuiltinModule('node:path');
const vm = process.getBuiltinModule('node:vm');

const root = path.dirname(import.meta.dirname);
const dist = path.join(root, 'dist');
const argv = process.argv.slice(2);
const loaded = new Map();
const SETUP_LIMIT_MS = 10 * 60_000;

/** @typedef {{ id: string, bundles: Record<string, number[]>, inputs: [file: string, mtime: number, sha1: string][] }} Stamp */

/** @param {string} file */
function readJson(file) {
  try {
    return JSON.parse(fs.readFileSync(path.join(root, file), 'utf8'));
  } catch {
    return undefined;
  }
}

/** For caches only: in a read-only folder the command just runs slower.
 * @param {string} file @param {string | Buffer} content */
function writeIfPossible(file, content) {
  const staged = `${file}.${process.pid}`;
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(staged, content);
    fs.renameSync(staged, file);
  } catch {
    if (fs.existsSync(staged)) fs.rmSync(staged);
  }
}

/** @param {Stamp} stamp */
function bundleName({ bundles }) {
  return argv[0] !== undefined && Object.hasOwn(bundles, argv[0]) ? argv[0] : 'overview';
}

/** @returns {Stamp | undefined} the build's stamp, if the bundle that is wanted matches its sources */
function freshStamp() {
  /** @type {Stamp | undefined} */
  const stamp = readJson('dist/stamp.json');
  if (!stamp?.bundles || !fs.existsSync(`${dist}/commands/${bundleName(stamp)}.cjs`)) return undefined;
  let touched = false;
  const wanted = stamp.bundles[bundleName(stamp)];
  for (const input of stamp.inputs.filter((_, index) => wanted?.includes(index))) {
    const [file, mtime, sha1] = input;
    const stats = fs.statSync(`${root}/${file}`, { throwIfNoEntry: false });
    // A packed copy has no lock file, and unpacking resets every file's time.
    if (!stats || stats.mtimeMs === mtime) continue;
    if (process.getBuiltinModule('node:crypto').hash('sha1', fs.readFileSync(`${root}/${file}`)) !== sha1) {
      return undefined;
    }
    input[1] = stats.mtimeMs;
    touched = true;
  }
  if (touched) writeIfPossible(path.join(dist, 'stamp.json'), JSON.stringify(stamp));
  return stamp;
}

function dependenciesMatchLock() {
  /** @type {Record<string, { version: string, dev?: boolean, optional?: boolean }>} */
  const locked = readJson('package-lock.json')?.packages ?? {};
  return Object.entries(locked).every(
    ([folder, { version, dev, optional }]) =>
      !folder || dev || optional || readJson(`${folder}/package.json`)?.version === version,
  );
}

/** @param {string} program @param {string[]} args */
function runStep(program, args) {
  const result = process.getBuiltinModule('node:child_process').spawnSync(program, args, {
    cwd: root,
    stdio: ['ignore', 2, 2],
    timeout: SETUP_LIMIT_MS,
    // npm is a .cmd file on Windows. Its arguments here are constants.
    shell: program === 'npm' && process.platform === 'win32',
  });
  if (result.status !== 0) throw result.error ?? new Error(`${path.basename(program)} failed`);
}

/** @param {string} lock */
function isAbandoned(lock) {
  try {
    const age = Date.now() - fs.statSync(lock).mtimeMs;
    const owner = Number(fs.readFileSync(lock, 'utf8'));
    if (owner) process.kill(owner, 0);
    return age > (owner ? SETUP_LIMIT_MS : 5_000);
  } catch (error) {
    return /** @type {NodeJS.ErrnoException} */ (error).code === 'ESRCH';
  }
}

/** @param {string} lock */
function takeLock(lock) {
  for (;;) {
    try {
      return fs.writeFileSync(lock, String(process.pid), { flag: 'wx' });
    } catch (error) {
      if (/** @type {NodeJS.ErrnoException} */ (error).code !== 'EEXIST') throw error;
    }
    if (isAbandoned(lock)) fs.rmSync(lock, { force: true });
    else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
  }
}

function setUp() {
  const lock = path.join(dist, 'setup.lock');
  const installing = path.join(dist, 'installing');
  fs.mkdirSync(dist, { recursive: true });
  takeLock(lock);
  try {
    if (freshStamp()) return;
    if (fs.existsSync(installing) || !dependenciesMatchLock()) {
      process.stderr.write('rolecast: installing its dependencies from the lock file (once).\n');
      const omit = fs.existsSync(path.join(root, 'node_modules/vitest')) ? [] : ['--omit=dev'];
      fs.writeFileSync(installing, '');
      runStep('npm', ['ci', ...omit, '--ignore-scripts', '--no-audit', '--no-fund', '--fetch-retries=0']);
      fs.rmSync(installing);
    }
    process.stderr.write('rolecast: building into dist/.\n');
    runStep(process.execPath, ['--import', 'tsx', 'scripts/build/build.ts']);
  } finally {
    fs.rmSync(lock, { force: true });
  }
}

/** @param {unknown} error */
function reportSetupFailure(error) {
  const message = `rolecast could not set itself up: ${error instanceof Error ? error.message : error}.`;
  const hint = `With network and write access, run: npm ci --omit=dev --prefix "${root}"`;
  const findings = [{ severity: 'error', code: 'setup-failed', message, hint }];
  if (argv.includes('--json')) process.stdout.write(`${JSON.stringify({ ok: false, changes: [], findings })}\n`);
  process.stderr.write(`${message}\n${hint}\n`);
  process.exitCode = 1;
}

/** Runs a bundle, and gives its exports.
 * @param {Stamp} stamp @param {string} name @returns {unknown} */
function load(stamp, name) {
  if (loaded.has(name)) return loaded.get(name);
  const filename = path.join(dist, 'commands', `${name}.cjs`);
  const cacheFile = path.join(dist, 'cache', `${name}-${stamp.id}-${process.version}.v8`);
  const cachedData = fs.existsSync(cacheFile) ? fs.readFileSync(cacheFile) : undefined;
  // Asked for text, Node would read the file in 8 KB pieces, which takes several milliseconds.
  const script = new vm.Script(fs.readFileSync(filename).toString(), { filename, cachedData });
  if ((!cachedData || script.cachedDataRejected) && !argv.includes('--help')) {
    // Saved after a good run, so that it holds the functions that such a run compiles.
    process.once('exit', (code) => code === 0 && writeIfPossible(cacheFile, script.createCachedData()));
  }
  const module = { exports: {} };
  /** @param {string} id */
  const require = (id) => process.getBuiltinModule(id) ?? load(stamp, `library-${id}`);
  script.runInThisContext()(require, path.dirname(filename), module);
  loaded.set(name, module.exports);
  return module.exports;
}

let stamp = freshStamp();
if (!stamp) {
  try {
    setUp();
    stamp = readJson('dist/stamp.json');
  } catch (error) {
    reportSetupFailure(error);
  }
}
if (stamp) load(stamp, bundleName(stamp));
