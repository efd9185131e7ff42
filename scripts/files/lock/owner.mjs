// Names a claim after its process, and tells from such a name whether that process still runs.
// Plain JavaScript with no library, because the launcher uses it before anything is installed.
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';

export const CLAIM_PREFIX = 'claim.';
const CLAIM_NAME = /^claim\.1\.(\w+)\.([1-9]\d{0,8})\.(\d+)\.\w+$/;
const HIDDEN_SCOPE = 'hidden';
/** Asking for a start time takes a program on macOS and Windows, so it is done this often at most. */
const ASK_EVERY_MS = 1_000;

/** @typedef {'alive' | 'dead' | 'unknown'} OwnerState */

/** @param {number} pid */
function readProcStat(pid) {
  const text = readFileSync(`/proc/${pid}/stat`, 'utf8');
  // The program's name comes first, in brackets, and may hold anything.
  const fields = text.slice(text.lastIndexOf(')') + 2).split(' ');
  return { isZombie: fields[0] === 'Z', start: Number(fields[19]) };
}

/**
 * A pid means the same process only within one `scope`: a boot and pid namespace on Linux, a host elsewhere.
 * `start` tells this process from a later one with its pid: its start in clock ticks on Linux, the time now elsewhere.
 */
function describeSelf() {
  if (process.platform !== 'linux') {
    return { scope: process.platform + hostname().replace(/\W/g, '').slice(0, 40), start: Date.now() };
  }
  try {
    // A sandbox may have pids of its own and still show the /proc of its host.
    if (readlinkSync('/proc/self') === String(process.pid)) {
      const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').slice(0, 8);
      return {
        scope: boot + readlinkSync('/proc/self/ns/pid').replace(/\D/g, ''),
        start: readProcStat(process.pid).start,
      };
    }
  } catch {
    // Or it may have no /proc at all.
  }
  return { scope: HIDDEN_SCOPE, start: 0 };
}

/** No two calls give the same name. */
export function newClaimName() {
  const { scope, start } = describeSelf();
  return `${CLAIM_PREFIX}1.${scope}.${process.pid}.${start}.${Math.random().toString(36).slice(2, 10)}`;
}

/** @param {number} pid @param {number} claimedAt @returns {OwnerState} */
function askSystem(pid, claimedAt) {
  const { execFileSync } = process.getBuiltinModule('node:child_process');
  const options = /** @type {const} */ ({ encoding: 'utf8', stdio: 'pipe', timeout: 5_000, windowsHide: true });
  let started;
  if (process.platform === 'win32') {
    const shell = join(process.env.SystemRoot ?? 'C:\\Windows', 'System32/WindowsPowerShell/v1.0/powershell.exe');
    const query = `(Get-Process -Id ${pid}).StartTime.ToUniversalTime().ToString('o')`;
    started = Date.parse(execFileSync(shell, ['-NoProfile', '-Command', query], options).trim());
  } else {
    const env = { LC_ALL: 'C', TZ: 'UTC' };
    const row = execFileSync('/bin/ps', ['-o', 'stat=', '-o', 'lstart=', '-p', String(pid)], { ...options, env });
    const [status = '', ...date] = row.trim().split(/\s+/);
    if (status.startsWith('Z')) return 'dead';
    started = Date.parse(`${date.join(' ')} UTC`);
  }
  if (Number.isNaN(started)) return 'unknown';
  // `ps` counts in whole seconds.
  return started > claimedAt + 1_000 ? 'dead' : 'alive';
}

/** @type {{ claim: string, at: number, state: OwnerState } | undefined} */
let lastAnswer;

/** @param {string} claim @param {number} pid @param {number} claimedAt @returns {OwnerState} */
function stateWithoutProc(claim, pid, claimedAt) {
  if (Math.abs(Date.now() - claimedAt) < ASK_EVERY_MS) return 'alive';
  if (lastAnswer?.claim !== claim || performance.now() - lastAnswer.at > ASK_EVERY_MS) {
    // Stored first, so that a program that fails is not started again at once.
    lastAnswer = { claim, at: performance.now(), state: 'unknown' };
    lastAnswer = { claim, state: askSystem(pid, claimedAt), at: performance.now() };
  }
  return lastAnswer.state;
}

/** @param {number} pid */
function isGone(pid) {
  try {
    return !process.kill(pid, 0);
  } catch (thrown) {
    return /** @type {NodeJS.ErrnoException} */ (thrown).code === 'ESRCH';
  }
}

/**
 * `unknown` where the owner cannot be seen from here: another container, sandbox, boot or host, or a later format.
 * @param {string} claim @returns {OwnerState}
 */
export function ownerState(claim) {
  const [, scope, pidText, startText] = CLAIM_NAME.exec(claim) ?? [];
  if (scope === HIDDEN_SCOPE || scope !== describeSelf().scope) return 'unknown';
  const [pid, start] = [Number(pidText), Number(startText)];
  if (isGone(pid)) return 'dead';
  try {
    if (process.platform !== 'linux') return stateWithoutProc(claim, pid, start);
    const found = readProcStat(pid);
    return found.isZombie || found.start !== start ? 'dead' : 'alive';
  } catch {
    return 'unknown';
  }
}
