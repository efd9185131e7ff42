// A scratch machine for one test: home/ (with .codex/) and project/, a git repository.
// Files in etc/ are what its programs see in /etc.
import { spawn } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { inject, onTestFinished } from 'vitest';
import { locateBinary } from '../../scripts/codex/binary/locate.ts';
import { NEWEST_MEASURED } from '../../scripts/codex/binary/versions.ts';
import { watchSpawns } from '../../scripts/codex/probe/watch-spawns.ts';
import { packagePath } from '../../scripts/files/package-path.ts';
import { canRunInProcess, runInProcess } from './in-process.ts';
import { withPrivateEtc } from './private-etc.ts';
import { TEMPORARY } from './scratch-folder.ts';
import { QUICK, skipInQuickTier, SLOW } from './tier.ts';

export const LAUNCHER = packagePath('scripts/rolecast.mjs');
export const CODEX = packagePath('node_modules/@openai/codex/bin/codex.js');
export const WINDOWS = process.platform === 'win32';
export const CONFIG = 'home/.codex/config.toml';
export const AGENTS = 'home/.codex/agents';
export const SYSTEM = 'etc/codex/config.toml';
export const MANAGED = 'etc/codex/managed_config.toml';
export const REQUIREMENTS = 'etc/codex/requirements.toml';
export const TRUSTED = `[projects.'$ROOT/project']\ntrust_level = "trusted"\n`;

/** Each worker has its own. A sandbox that hides a world mounts all that lies beside it, and fails if any of that goes. */
function makeRoot() {
  const scratch = inject('scratchFolder');
  const parent = scratch ? join(scratch, String(process.pid)) : TEMPORARY;
  fs.mkdirSync(parent, { recursive: true });
  return fs.realpathSync(fs.mkdtempSync(join(parent, 'rolecast-world-')));
}

const STATE_FILE = /\.codex[\\/]((rolecast|tmp|skills[\\/]\.system)[\\/]|installation_id$)|\.sqlite(-shm|-wal)?$/;

/** Whether the command does more with Codex than to ask for its version and models. */
function startsCodex(args) {
  const [name, action] = args;
  const starts = ['doctor', 'prove', 'run', 'mcp'].includes(name) || (name === 'crew' && action === 'start');
  return starts && !args.includes('--codex-version') && !args.includes('--help');
}

/** The quick tier has no Codex to ask, so it gives the version. */
function withVersion(args) {
  const isNamed = args.some((word) => /^--codex(-version)?(=|$)/.test(word));
  const at = args.findIndex((word) => word.startsWith('--'));
  return isNamed ? args : args.toSpliced(at > 0 ? at : args.length, 0, '--codex-version', NEWEST_MEASURED);
}

/** For a Node that connects to no host. It would read the extra certificates at its start, which doubles that time. */
export function withoutExtraCertificates(env) {
  return { ...env, NODE_EXTRA_CA_CERTS: undefined };
}

export function roleToml(name = 'scout', extra = '') {
  return `name = "${name}"\ndescription = "Finds things"\ndeveloper_instructions = "Cite files."\n${extra}`;
}

export function runProgram(program, args, { input = '', onStart = (_child) => {}, ...options } = {}) {
  return new Promise((done, failed) => {
    const child = spawn(program, args, options);
    const result = { stdout: '', stderr: '' };
    child.stdout.setEncoding('utf8').on('data', (text) => (result.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (result.stderr += text));
    child.stdin.on('error', () => {}).end(input);
    child.on('error', failed).on('close', (exitCode, signal) => done({ ...result, exitCode, signal }));
    onStart(child);
  });
}

export class World {
  root = makeRoot();
  place = { codexHome: this.path('home/.codex'), cwd: this.path('project'), systemFolder: this.path('etc/codex') };
  env = { ...process.env, HOME: this.path('home'), USERPROFILE: this.path('home'), CODEX_HOME: this.place.codexHome };
  #codexOwn = new Set();

  /** A file is text, bytes or `{ symlink }`. `$ROOT` stands for the scratch folder. */
  constructor(files = {}, codex = CODEX) {
    this.env.ROLECAST_CODEX = QUICK ? this.path('the-quick-tier-has-no-codex') : codex;
    fs.mkdirSync(this.place.codexHome, { recursive: true });
    this.write({ 'project/.git/HEAD': 'ref: refs/heads/main\n', ...files });
  }

  path(name) {
    return resolve(this.root, name);
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(dirname(this.path(name)), { recursive: true });
      if (content.symlink) fs.symlinkSync(content.symlink.replace('$ROOT', this.root), this.path(name));
      else fs.writeFileSync(this.path(name), Buffer.isBuffer(content) ? content : this.#withRoot(content));
    }
  }

  /** Codex compares a key of [projects] as text, so on Windows it needs backslashes throughout. */
  #withRoot(text) {
    const windowsKey = (_key, _quote, path) => `projects.'${path.replaceAll('/', '\\')}'`;
    return (WINDOWS ? text.replace(/projects\.(['"])(\$ROOT.*?)\1/g, windowsKey) : text).replaceAll('$ROOT', this.root);
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  exists(name) {
    return fs.existsSync(this.path(name));
  }

  #entries() {
    return fs
      .readdirSync(this.root, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile() || entry.isSymbolicLink())
      .map((entry) => ({ path: join(entry.parentPath, entry.name), isLink: entry.isSymbolicLink() }));
  }

  /** Every file and link but rolecast's own state and what Codex keeps for itself, to compare before and after. */
  snapshot() {
    return Object.fromEntries(
      this.#entries()
        .filter(({ path }) => !this.#codexOwn.has(path) && !STATE_FILE.test(path))
        .map(({ path, isLink }) => [
          relative(this.root, path),
          isLink ? `-> ${fs.readlinkSync(path)}` : `${fs.statSync(path).mode} ${fs.readFileSync(path, 'latin1')}`,
        ]),
    );
  }

  command(program, args) {
    return this.exists('etc') ? withPrivateEtc(this.path('etc'), program, args) : [program, args];
  }

  /** Saves Codex the making of its databases. The slow tier has none to copy, and so tests a first start. */
  #prepareForCodex() {
    skipInQuickTier();
    const [source, home] = [inject('codexDatabases'), this.env.CODEX_HOME];
    if (!source || this.env.ROLECAST_CODEX !== CODEX || !fs.existsSync(home)) return;
    const databasesIn = (folder) => fs.readdirSync(folder).filter((name) => name.includes('.sqlite'));
    if (databasesIn(home).length > 0) return;
    for (const name of databasesIn(source)) fs.copyFileSync(join(source, name), join(home, name));
  }

  /** How to start this world's Codex. */
  get binary() {
    this.#prepareForCodex();
    const native = locateBinary(this.env.ROLECAST_CODEX);
    const [program, leadingArgs] = this.command(native.program, native.leadingArgs);
    return { program, leadingArgs };
  }

  codex(args, options = {}) {
    const { program, leadingArgs } = this.binary;
    return runProgram(program, [...leadingArgs, ...args], { cwd: this.place.cwd, env: this.env, ...options });
  }

  /** Runs rolecast: in this process where that will do, unless `ownProcess` is set or the tier is the slow one. */
  run(args, { cwd = this.place.cwd, env = this.env, input = '', ownProcess = SLOW, ...more } = {}) {
    if (startsCodex(args)) this.#prepareForCodex();
    const words = QUICK ? withVersion(args) : args;
    const options = { cwd, env: withoutExtraCertificates(env), input, ...more };
    const needsProcess = ownProcess || Object.keys(more).length > 0 || this.exists('etc') || !canRunInProcess(words);
    return needsProcess
      ? runProgram(...this.command(process.execPath, [LAUNCHER, ...words]), options)
      : runInProcess(LAUNCHER, words, options);
  }

  /** The JSON object, with `exitCode` and the findings' `codes` added. */
  async json(args, options = {}) {
    const { stdout, stderr, exitCode } = await this.run([...args, '--json'], options);
    if (!stdout) throw new Error(`No JSON from ${args.join(' ')}: ${stderr}`);
    const result = JSON.parse(stdout);
    return { ...result, exitCode, codes: result.findings.map(({ code }) => code) };
  }

  /** Runs the real Codex here. Each call is a role's name, or the arguments of `spawn_agent`. */
  async spawn(calls = [], options = {}) {
    const expand = (parameters) => (call, index) =>
      typeof call === 'string'
        ? {
            agent_type: call,
            message: 'Go.',
            ...(parameters.includes('task_name') && { task_name: `t${index}`, fork_turns: 'none' }),
          }
        : call;
    const before = new Set(this.#entries().map(({ path }) => path));
    const watch = await watchSpawns(this.binary, {
      env: this.env,
      cwd: this.place.cwd,
      calls: (parameters) => calls.map(expand(parameters)),
      ...options,
    });
    for (const { path } of this.#entries()) if (!before.has(path)) this.#codexOwn.add(path);
    return watch;
  }

  remove() {
    fs.rmSync(this.root, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** A world that is removed when the test ends. */
export function makeWorld(files = {}, codex = CODEX) {
  const world = new World(files, codex);
  onTestFinished(() => world.remove());
  return world;
}

export function skillMd(name) {
  return `---\nname: ${name}\ndescription: Does things\n---\nDo them.\n`;
}

/** A shim for the real Codex that prints another version, so that our knowledge of releases misjudges it. */
export function posingAs(world, version) {
  skipInQuickTier();
  const real = locateBinary(CODEX).program;
  world.write({ poser: `#!/bin/sh\n[ "$1" = --version ] && exec echo codex-cli ${version}\nexec '${real}' "$@"\n` });
  fs.chmodSync(world.path('poser'), 0o755);
  return world.path('poser');
}
