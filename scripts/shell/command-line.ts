// Every command of ours that we print is built here, so that it runs when it is pasted.
import { isSameFile, programByPath, shortestProgram } from './program.ts';
import { guessShell, quote } from './quote.mjs';

/** By name. A switch is `true`; a flag that is `false` or undefined is left out. */
export type FlagValues = Record<string, string | boolean | undefined>;
/** An operand, or flags. */
type Part = string | number | FlagValues;

interface HintContext {
  /** The running command's own flags. A hint repeats those that decide what it would look at. */
  flags: FlagValues;
  /** Set in a server, whose working folder is not its reader's. */
  isServer: boolean;
  /** How rolecast is started. It is looked up when it is first needed. */
  program: string | undefined;
}

/** Stands where only the user knows the text. */
export const TASK_PLACEHOLDER = '<the task>';

const context: HintContext = { flags: {}, isServer: false, program: undefined };

const READS_NO_CONFIG = /^(undo|usage|mcp|completion|write-role-config|crew (?!start))|--help/;
const STARTS_CODEX = /^(prove|run|crew start)\b/;

export function setHintContext(changes: Partial<HintContext>): void {
  Object.assign(context, changes);
}

export function program(): string {
  return (context.program ??= shortestProgram(guessShell()));
}

function repeatedFlags(command: string, own: FlagValues): FlagValues {
  if (READS_NO_CONFIG.test(command)) return {};
  const {
    path = context.isServer && process.cwd(),
    profile,
    codex,
    'codex-version': version,
    'allow-outside': outside,
  } = context.flags;
  return {
    ...(own.config === undefined && { path }),
    profile,
    codex,
    'codex-version': !STARTS_CODEX.test(command) && version,
    'allow-outside': (own.scope === 'project' || command === 'doctor --fix') && outside,
  };
}

function flagWords([name, value]: [string, FlagValues[string]]): string[] {
  if (typeof value !== 'string') return value ? [`--${name}`] : [];
  const isDefault =
    (name === 'scope' && value === 'global') || (name === 'path' && !context.isServer && isSameFile(value, '.'));
  if (isDefault) return [];
  return value.startsWith('-') ? [`--${name}=${value}`] : [`--${name}`, value];
}

/** `command` is our own constant text, such as `crew start --fresh`. Every other value goes in `parts`, to be quoted. */
export function commandLine(command: string, ...parts: Part[]): string {
  const shell = guessShell();
  const operands = parts.filter((part) => typeof part !== 'object').map(String);
  const own: FlagValues = Object.assign({}, ...parts.filter((part) => typeof part === 'object'));
  const flags = Object.entries({ ...own, ...repeatedFlags(command, own), ...own }).flatMap(flagWords);
  const words = operands.some((word) => word.startsWith('-')) ? [...flags, '--', ...operands] : [...operands, ...flags];
  // On Windows the command on PATH is a .cmd, which would read these characters a second time.
  const isReadTwice = process.platform === 'win32' && words.some((word) => /[&|<>^%"]/.test(word));
  return [isReadTwice ? programByPath(shell) : program(), command, ...words.map((word) => quote(word, shell))].join(
    ' ',
  );
}

/** For use inside a sentence. */
export function inlineCommand(command: string, ...parts: Part[]): string {
  return `\`${commandLine(command, ...parts)}\``;
}
