// Runs a command's bundle in this process, which takes a fraction of the time of starting Node for it.
import { EventEmitter } from 'node:events';
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { compileFunction } from 'node:vm';
import { packagePath } from '../../scripts/files/package-path.ts';

const bundles = new Map();
/** Set while a command has this process's environment and working folder. */
let restore;

const bundleFile = (name) => packagePath('dist/commands', `${name}.cjs`);

/** Servers need a process of their own, and only one command at a time can have this one. */
export function canRunInProcess([name, action]) {
  const isServer = name === 'mcp' || (name === 'crew' && ['start', 'watch'].includes(action));
  return !restore && !isServer && fs.existsSync(bundleFile(name));
}

/** Also for after a test that timed out in the middle of a command. */
export function restoreProcess() {
  restore?.();
  restore = undefined;
}

function replaceEnv(env) {
  for (const name of Object.keys(process.env)) if (env[name] === undefined) delete process.env[name];
  for (const [name, value] of Object.entries(env)) if (value !== undefined) process.env[name] = value;
}

function compile(file) {
  const source = `'use strict';${fs.readFileSync(file, 'utf8')}`;
  return compileFunction(source, ['require', '__dirname', 'process'], { filename: file });
}

/** `node:fs`, with the three standard descriptors led to `input` and `output`. */
function redirectedFs(input, output) {
  let unread = Buffer.from(input);
  return {
    ...fs,
    readSync(descriptor, buffer, ...rest) {
      if (descriptor !== 0) return fs.readSync(descriptor, buffer, ...rest);
      const size = unread.copy(buffer);
      unread = unread.subarray(size);
      return size;
    },
    writeSync(descriptor, bytes, ...rest) {
      if (descriptor > 2) return fs.writeSync(descriptor, bytes, ...rest);
      output[descriptor === 1 ? 'stdout' : 'stderr'] += bytes;
      return bytes.length;
    },
  };
}

/** `process` as a command sees it: no terminal and no signals. Its report sets the exit code, and so ends it. */
function commandProcess(argv, output, onExitCode) {
  const signals = new EventEmitter();
  const stream = (name) => Object.assign(new EventEmitter(), { write: (text) => (output[name] += text) });
  const own = { argv, stdin: {}, stdout: stream('stdout'), stderr: stream('stderr') };
  for (const method of ['on', 'once', 'off', 'listenerCount']) own[method] = signals[method].bind(signals);
  return new Proxy(own, {
    get: (_, key) => own[key] ?? process[key],
    set: (_, key, value) => (key === 'exitCode' && onExitCode(value), Reflect.set(own, key, value)),
  });
}

/** Each call evaluates the bundle anew, so no state passes from one command to the next. */
export async function runInProcess(launcher, args, { cwd, env, input = '' }) {
  const file = bundleFile(args[0]);
  if (!bundles.has(file)) bundles.set(file, compile(file));
  const output = { stdout: '', stderr: '' };
  const files = redirectedFs(input, output);
  const require = (name) => (/^(node:)?fs$/.test(name) ? files : process.getBuiltinModule(name));
  const before = { cwd: process.cwd(), env: { ...process.env } };
  const ownRestore = (restore = () => (process.chdir(before.cwd), replaceEnv(before.env)));
  try {
    process.chdir(cwd);
    replaceEnv(env);
    const exitCode = await new Promise((ended) => {
      bundles.get(file)(require, dirname(file), commandProcess([process.execPath, launcher, ...args], output, ended));
    });
    return { ...output, exitCode, signal: null };
  } finally {
    if (restore === ownRestore) restoreProcess();
  }
}
