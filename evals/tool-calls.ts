// Tells preparing a suggestion from working on the task.

const OWN_FILES = /(^|[\\/])cast-subagents([\\/]|$)|\.codex\}?[\\/]rolecast|CODEX_HOME\}?[\\/]rolecast/;
const READERS = ['cat', 'sed', 'head', 'tail', 'nl', 'ls', 'test', '[', 'wc'];
const HARMLESS = ['true', 'echo', 'printf'];

export function isSpawn(call: string): boolean {
  return /^\W*(spawn_agent|run_role)\b/.test(call);
}

export function opensSkill(call: string): boolean {
  return /cast-subagents[\\/]/.test(call);
}

export function opensReference(call: string): boolean {
  return /cast-subagents[\\/]references/.test(call);
}

function readsOwnFiles(command: string): boolean {
  if (/^node \S*rolecast\.mjs lineup\b/.test(command)) return true;
  const [program = '', ...words] = command.split(/\s+/);
  const paths = words.filter((word) => !/^(-.*|[\d,$]+p?|\])$/.test(word));
  if (/>|\$\(|`/.test(command)) return false;
  if (HARMLESS.includes(program)) return true;
  return READERS.includes(program) && paths.length > 0 && paths.every((path) => OWN_FILES.test(path));
}

/** Anything but reading the skill, looking for the user's own rule tables, or running `lineup`. */
export function isWork(call: string): boolean {
  if (call.startsWith('read_file:')) return !OWN_FILES.test(call);
  if (!call.startsWith('shell:')) return true;
  return !call
    .replace(/^shell:\s*(\S*sh -l?c )?/, '')
    .replace(/["']|2>\s*(\/dev\/null|&1)/g, '')
    .split(/&&|\|\||[;|\n]/)
    .map((command) => command.trim())
    .filter(Boolean)
    .every(readsOwnFiles);
}
