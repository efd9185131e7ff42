// Spells a text as one word of a shell. Where one spelling serves every shell it is used, as the shell is only guessed.
// This is JavaScript because the launcher's first run needs it before anything is built.

/** @typedef {'posix' | 'powershell' | 'cmd'} Shell The `posix` spellings work in fish too. */

/** @returns {Shell} */
export function guessShell(env = process.env, platform = process.platform) {
  if (platform !== 'win32') return env.PSModulePath ? 'powershell' : 'posix';
  if (env.MSYSTEM) return 'posix';
  // Every Windows process has PSModulePath, and PowerShell adds the user's own folder to it. Only cmd.exe sets PROMPT.
  return env.PROMPT && !/[\\/]Documents[\\/]/i.test(env.PSModulePath ?? '') ? 'cmd' : 'powershell';
}

/** Our output shows control characters as escapes that no shell reads, and a backtick would seem to end the command. */
const UNPRINTABLE = /[`\0-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/;
/** What some shell reads inside double quotes. PowerShell takes typographic quotes for plain ones. */
const ACTIVE_IN_DOUBLE_QUOTES = /["$!%\n\u201c-\u201e]|\\(\\|$)/;

/** @param {string} text */
function posixWord(text) {
  // Inside single quotes fish reads a backslash, and after a "$(…)" fish 3 reads these other signs there too.
  const escaped = UNPRINTABLE.test(text) ? /['\\$"()#]/ : /['\\]/;
  const parts = text.split(RegExp(`(${escaped.source}|${UNPRINTABLE.source})`)).map((part) => {
    if (escaped.test(part)) return `\\${part}`;
    if (!UNPRINTABLE.test(part)) return part && `'${part}'`;
    return `"$(printf '${[...Buffer.from(part)].map((byte) => `\\${byte.toString(8)}`).join('')}')"`;
  });
  return parts.join('');
}

/** @param {string} text @param {Shell} shell @returns {string} */
export function quote(text, shell) {
  if ((shell === 'posix' ? /^[\w./:-]+$/ : /^(--[\w-]+|[\w./\\][\w./\\:-]*)$/).test(text)) return text;
  if (!ACTIVE_IN_DOUBLE_QUOTES.test(text) && !UNPRINTABLE.test(text)) return `"${text}"`;
  if (shell === 'posix') return posixWord(text);
  if (shell === 'powershell') return `'${text.replace(/['\u2018-\u201b]/g, '$&$&')}'`;
  // cmd.exe expands %NAME% inside quotes too, so each % goes outside them, which makes a name that it does not know.
  // A program takes the backslashes before a quote for escapes.
  const escaped = text.replace(/(\\*)("|%|$)/g, (_, slashes, next) => {
    return slashes + slashes + (next === '%' ? '"%"' : next + next);
  });
  return `"${escaped}"`;
}
