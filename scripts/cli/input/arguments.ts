import { parseArgs } from 'node:util';
import { resolveUserPath, withDiskCase } from '../../files/paths.ts';
import { error, Refusal } from '../../findings/findings.ts';
import { didYouMean } from '../../findings/near-miss.ts';

/** What Tab completion offers for a value. */
export type Suggest = 'roles' | 'files' | 'folders' | readonly string[] | (() => readonly string[]);

export interface Flag {
  help: string;
  /** The value's name in the help. Without one, the flag is a switch. */
  value?: string;
  /** The value may be left out, which means "true". */
  optionalValue?: boolean;
  repeatable?: boolean;
  /** Needed only where `value` does not say it, as FILE, DIR and `a|b` do. */
  suggest?: Suggest;
}
export type Flags = Record<string, Flag>;

/** Wrong usage: exit code 2. */
export class UsageError extends Refusal {
  constructor(message: string, hint = 'See --help.') {
    super([error('usage', message, { hint })]);
  }
}

/** Values forgive case and spaces: `Read Only` is `read-only`. */
export function foldValue(value: string): string {
  return value
    .trim()
    .toLowerCase()
    .replace(/[\s_]+/g, '-');
}

function spellOutSwitches(argv: readonly string[], flags: Flags): string[] {
  return argv.map((word, index) => {
    const bare =
      word.startsWith('--') && flags[word.slice(2)]?.optionalValue && (argv[index + 1] ?? '-').startsWith('-');
    return bare ? `${word}=true` : word;
  });
}

export class Arguments {
  readonly positionals: string[] = [];
  readonly #values = new Map<string, string[]>();

  constructor(argv: readonly string[], flags: Flags) {
    const names = Object.keys(flags);
    const options = Object.fromEntries(
      names.map((name) => [name, { type: flags[name]?.value ? 'string' : 'boolean' } as const]),
    );
    // Strict parsing would refuse a value that starts with a dash, such as a Markdown list.
    const { tokens } = parseArgs({ args: spellOutSwitches(argv, flags), options, strict: false, tokens: true });
    for (const token of tokens) {
      if (token.kind === 'positional') this.positionals.push(token.value);
      if (token.kind !== 'option') continue;
      const { rawName, value, inlineValue } = token;
      const name = rawName === '-h' ? 'help' : token.name;
      const flag = names.includes(name) ? flags[name] : undefined;
      if (!flag) {
        throw new UsageError(
          `Unknown flag ${rawName}.`,
          `${didYouMean(
            rawName,
            names.map((each) => `--${each}`),
          )}See --help.`,
        );
      }
      const tookNextFlag = !inlineValue && value?.startsWith('--') && names.includes(value.slice(2));
      if (flag.value && (value === undefined || tookNextFlag))
        throw new UsageError(`${rawName} needs a value: ${flag.value}.`);
      if (!flag.value && value !== undefined) throw new UsageError(`${rawName} takes no value.`);
      if (flag.value && !flag.repeatable && this.has(name))
        throw new UsageError(`${rawName} is given twice.`, 'Give it once.');
      this.#values.set(name, [...(this.#values.get(name) ?? []), value ?? '']);
    }
  }

  has(name: string): boolean {
    return this.#values.has(name);
  }

  /** Exactly as typed. */
  text(name: string): string | undefined {
    return this.#values.get(name)?.[0];
  }

  /** Every value of a repeatable flag, exactly as typed. */
  all(name: string): string[] {
    return this.#values.get(name) ?? [];
  }

  /** Trimmed; a blank value counts as none. */
  word(name: string): string | undefined {
    return this.text(name)?.trim() || undefined;
  }

  path(name: string): string | undefined {
    const value = this.text(name);
    if (value?.trim() === '') throw new UsageError(`--${name} is empty.`, 'Give a path.');
    return value === undefined ? undefined : withDiskCase(resolveUserPath(process.cwd(), value));
  }

  /** Comma-separated, repeated, or both. */
  list(name: string): string[] | undefined {
    return this.#values
      .get(name)
      ?.flatMap((value) => value.split(/[,\uff0c]/).map((item) => item.trim()))
      .filter(Boolean);
  }

  choice<const T extends string>(name: string, choices: readonly T[]): T | undefined {
    const value = this.text(name);
    const chosen = choices.find((choice) => choice === foldValue(value ?? ''));
    if (value === undefined || chosen) return chosen;
    throw new UsageError(
      `--${name} cannot be "${value}".`,
      `${didYouMean(value, choices)}Valid values: ${choices.join(', ')}.`,
    );
  }
}
