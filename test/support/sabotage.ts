// Has something go wrong at the Nth write of a real rolecast process.
import { LAUNCHER, runProgram } from './world.ts';

/** Runs in that process, before rolecast. */
function saboteur() {
  const fs = process.getBuiltinModule('node:fs');
  const { step, fault, lasting, root, edit } = JSON.parse(process.env.SABOTAGE);
  const writes = ['openSync', 'writeFileSync', 'fsyncSync', 'renameSync', 'rmSync', 'mkdirSync', 'symlinkSync'];
  let count = 0;
  let inside = false;
  for (const name of writes) {
    const real = fs[name];
    fs[name] = (...args) => {
      const [target, flags] = args;
      const isOurs = typeof target === 'number' || String(target).startsWith(root);
      if (inside || !isOurs || (name === 'openSync' && !String(flags).startsWith('w'))) return real(...args);
      inside = true;
      try {
        count += 1;
        if (count === step) fs.writeSync(2, `SABOTAGED ${name}\n`);
        if (count === step && edit) fs.appendFileSync(edit.file, edit.text);
        if (count === step && fault === 'kill') process.kill(process.pid, 'SIGKILL');
        if (fault?.startsWith('E') && (count === step || (lasting && count > step))) {
          throw Object.assign(new Error(fault), { code: fault, syscall: name, path: String(target) });
        }
        return real(...args);
      } finally {
        inside = false;
      }
    };
  }
}

/** `struck` names the call that was hit; it is undefined once `step` is past the last write. */
export async function runSabotaged(world, args, plan) {
  const preload = `data:text/javascript,${encodeURIComponent(`(${saboteur})()`)}`;
  const env = { ...world.env, SABOTAGE: JSON.stringify({ ...plan, root: world.root }) };
  const result = await runProgram(process.execPath, ['--import', preload, LAUNCHER, ...args, '--json'], {
    cwd: world.place.cwd,
    env,
  });
  return { ...result, struck: /SABOTAGED (\w+)/.exec(result.stderr)?.[1] };
}
