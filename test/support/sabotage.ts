// Has something go wrong at the Nth write of a real rolecast process.
import { execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { LAUNCHER, runProgram, withoutExtraCertificates } from './world.ts';

/** Runs in that process, before rolecast. */
function saboteur() {
  const fs = process.getBuiltinModule('node:fs');
  const { step, fault, lasting, root, edit, only, platform } = JSON.parse(process.env.SABOTAGE);
  const writes = ['openSync', 'writeFileSync', 'fsyncSync', 'renameSync', 'rmSync', 'mkdirSync', 'symlinkSync'];
  if (platform) Object.defineProperty(process, 'platform', { value: platform });
  let count = 0;
  let inside = false;
  for (const name of writes) {
    const real = fs[name];
    fs[name] = (...args) => {
      const [target, flags] = args;
      const isOurs = typeof target === 'number' || String(target).startsWith(root);
      const isWrite = name !== 'openSync' || String(flags).startsWith('w');
      const counts = only ? new RegExp(only).test([name, target, flags].join(' ')) : isWrite;
      if (inside || !isOurs || !counts) return real(...args);
      inside = true;
      try {
        count += 1;
        if (count === step) fs.writeSync(2, `SABOTAGED ${name}\n`);
        if (count === step && edit) fs.appendFileSync(edit.file, edit.text);
        if (count === step && fault?.startsWith('SIG')) process.kill(process.pid, fault);
        if (fault?.startsWith('E') && (count === step || (lasting && count > step))) {
          throw Object.assign(new Error(fault), { code: fault, syscall: name, path: String(target) });
        }
        return real(...args);
      } finally {
        inside = false;
      }
    };
  }
  process.getBuiltinModule('node:module').syncBuiltinESMExports();
}

/**
 * `plan.fault` is a signal or an error code, and `plan.only` a pattern for the calls that count as steps.
 * `struck` names the call that was hit; it is undefined once `step` is past the last write.
 */
export async function runSabotaged(world, args, plan, { wrapper = [], ...options } = {}) {
  const preload = `data:text/javascript,${encodeURIComponent(`(${saboteur})()`)}`;
  const env = { ...withoutExtraCertificates(world.env), SABOTAGE: JSON.stringify({ ...plan, root: world.root }) };
  const [program, ...words] = [...wrapper, process.execPath, '--import', preload, LAUNCHER, ...args, '--json'];
  const result = await runProgram(program, words, { cwd: world.place.cwd, env, ...options });
  return { ...result, struck: /SABOTAGED (\w+)/.exec(result.stderr)?.[1] };
}

/** Stops the process just before that write. Undefined where it ended first; else `resume` gives its result. */
export function stopAt(world, args, plan) {
  return new Promise((stopped, failed) => {
    const onStart = (child) => {
      onTestFinished(() => void child.kill('SIGKILL'));
      const end = (signal) => (child.kill(signal), result);
      child.stderr.once('data', async () => {
        while (!execFileSync('ps', ['-o', 'stat=', '-p', String(child.pid)], { encoding: 'utf8' }).startsWith('T'))
          await sleep(5);
        stopped({ resume: () => end('SIGCONT'), kill: () => end('SIGKILL') });
      });
    };
    const result = runSabotaged(world, args, { ...plan, fault: 'SIGSTOP' }, { onStart });
    result.then(() => stopped(undefined), failed);
  });
}

/** For this process, until the test ends. */
export function pretendPlatform(value) {
  const real = process.platform;
  Object.defineProperty(process, 'platform', { value });
  onTestFinished(() => void Object.defineProperty(process, 'platform', { value: real }));
}
