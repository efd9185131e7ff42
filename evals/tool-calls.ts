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

/** A loop over the user's rule tables becomes its body, with such a table for its variable. */
function withoutLoops(script: string): string {
  return script.replace(
    /for (\w+) in ([^;\n]+)[;\n]\s*do\s([^]*?)\bdone\b/g,
    (loop, name: string, list: string, body: string) =>
      list
        .trim()
        .split(/\s+/)
        .every((path) => OWN_FILES.test(path))
        ? body
            .replace(new RegExp(`\\$\\{?${name}\\b\\}?`, 'g'), '.codex/rolecast/rules.md')
            .replace(/\b(if|then|fi|continue)\b/g, '')
        : loop,
  );
}

/** Anything but reading the skill, looking for the user's own rule tables, or running `lineup`. */
export function isWork(call: string): boolean {
  if (call.startsWith('read_file:')) return !OWN_FILES.test(call);
  if (!call.startsWith('shell:')) return true;
  const script = call.replace(/^shell:\s*(\S*sh -l?c )?/, '').replace(/["']|2>\s*(\/dev\/null|&1)/g, '');
  return !withoutLoops(script)
    .split(/&&|\|\||[;|\n]/)
    .map((command) => command.trim())
    .filter(Boolean)
    .every(readsOwnFiles);
}
