#!/usr/bin/env node
// Runs one command's bundle. `skills add` runs no npm, so a bundle that is missing or stale is built first.
// This file can use no library, and it has no "am I the main module" guard, which would fail through a symlink.

if (!process.getBuiltinModule) {
  process.stderr.write(`rolecast needs Node 20.19 or later; this is ${process.version}.\n`);
  process.exit(1);
}

const fs = process.getBuiltinModule('node:fs');
const path = process.getBuiltinModule('node:path');
const vm = process.getBuiltinModule('node:vm');

const root = path.dirname(import.meta.dirname);
const dist = path.join(root, 'dist');
const argv = process.argv.slice(2);

/** For caches: where the package is read-only or has been deleted, the next run is only slower.
 * @param {string} file @param {string | Buffer} content */
function writeIfPossible(file, content) {
  const staged = `${file}.${process.pid}`;
  try {
    if (!fs.existsSync(path.dirname(file))) fs.mkdirSync(path.dirname(file));
    fs.writeFileSync(staged, content);
    fs.renameSync(staged, file);
  } catch {
    if (fs.existsSync(staged)) fs.rmSync(staged);
  }
}

/** @returns {string | undefined} the command's bundle, if it was built from the sources as they are now */
function freshBundle() {
  const isCommand = /^[a-z-]+$/.test(argv[0] ?? '') && fs.existsSync(`${root}/scripts/cli/commands/${argv[0]}.ts`);
  const bundle = path.join(dist, 'commands', `${isCommand ? argv[0] : 'overview'}.cjs`);
  /** @type {import('./build/build.ts').Source[]} */
  let sources;
  try {
    sources = [...JSON.parse(fs.readFileSync(`${bundle}.sources.json`, 'utf8'))];
  } catch {
    return undefined;
  }
  let timesChanged = false;
  for (const source of sources) {
    // A packed copy has no lock file, and unpacking resets every time, so a new time alone is no change.
    const mtime = fs.statSync(`${root}/${source.file}`, { throwIfNoEntry: false })?.mtimeMs;
    if (mtime === undefined || mtime === source.mtime) continue;
    const sha1 = process.getBuiltinModule('node:crypto').hash('sha1', fs.readFileSync(`${root}/${source.file}`));
    if (sha1 !== source.sha1) return undefined;
    source.mtime = mtime;
    timesChanged = true;
  }
  if (timesChanged) writeIfPossible(`${bundle}.sources.json`, JSON.stringify(sources));
  return fs.existsSync(bundle) ? bundle : undefined;
}

/** Like `require`, but keeps V8's compiled code between runs, which saves a quarter of the time of `create`.
 * @param {string} bundle */
function run(bundle) {
  const cacheName = `${path.basename(bundle)}-${fs.statSync(bundle).mtimeMs}-${process.version}.v8`;
  const cacheFile = path.join(dist, 'cache', cacheName);
  const cachedData = fs.existsSync(cacheFile) ? fs.readFileSync(cacheFile) : undefined;
  const source = `(function (require, __dirname) {'use strict';${fs.readFileSync(bundle)}\n})`;
  const script = new vm.Script(source, { filename: bundle, cachedData });
  if ((!cachedData || script.cachedDataRejected) && !argv.includes('--help')) {
    // Saved after a good run, so that it holds the functions that such a run compiles.
    process.once('exit', (code) => code === 0 && writeIfPossible(cacheFile, script.createCachedData()));
  }
  // A bundle holds all its libraries, so it requires only Node's own modules.
  script.runInThisContext()(process.getBuiltinModule, path.dirname(bundle));
}

const bundle = freshBundle() ?? (await (await import('./build/set-up.mjs')).setUp(root, freshBundle));
if (bundle) run(bundle);
