// What may come next on a command line, by the commands' own tables.
import { loadConfig } from '../../codex/loader/load-config.ts';
import { BUILT_IN_ROLES } from '../../codex/loader/subagent-tools.ts';
import { Draft } from '../../files/change/draft.ts';
import { Refusal } from '../../findings/findings.ts';
import { allFlags, Call, type Command } from '../command.ts';
import { Arguments, type Flag, type Flags, type Suggest } from '../input/arguments.ts';
import { SUMMARIES } from '../summaries.ts';

export interface Candidate {
  word: string;
  help?: string;
}

/** The shell itself completes the names of files and folders. */
export type Suggestion = Candidate[] | 'files' | 'folders';

/** The flags that decide which roles there are. */
const PLACE_NAMES = ['path', 'profile', 'codex', 'codex-version'];

async function roleNames(command: Command, given: ReadonlyMap<string, string>): Promise<Candidate[]> {
  const argv = [...given].flatMap(([name, value]) => (PLACE_NAMES.includes(name) ? `--${name}=${value}` : []));
  const call = new Call(command.name, new Arguments(argv, allFlags(command)));
  const { roles } = loadConfig(call.place(), await call.codex(), new Draft(), { statusOnly: true });
  const builtIn = command.name === 'run' ? BUILT_IN_ROLES : [];
  const help = new Map(roles.map(({ name, description }) => [name, description]));
  return [...new Set([...help.keys(), ...builtIn])].sort().map((word) => ({ word, help: help.get(word) }));
}

/** Most values need no list of their own: their name in the help says what they are. */
function suggestOf({ suggest, value = '' }: Flag): Suggest {
  if (suggest) return suggest;
  if (value === 'FILE' || value === 'PATH') return 'files';
  if (value.startsWith('DIR')) return 'folders';
  return value.split('|').filter((choice) => /^[a-z]/.test(choice));
}

async function values(suggest: Suggest, command: Command, given: ReadonlyMap<string, string>): Promise<Suggestion> {
  if (suggest === 'files' || suggest === 'folders') return suggest;
  if (suggest === 'roles') return roleNames(command, given);
  return (typeof suggest === 'function' ? suggest() : suggest).map((word) => ({ word }));
}

function flagOf(word: string, flags: Flags): { name: string; flag?: Flag; value?: string } {
  const [, name = '', value] = /^--([^=]+)(?:=([^]*))?$/.exec(word) ?? [];
  return { name, value, flag: Object.hasOwn(flags, name) ? flags[name] : undefined };
}

async function forCommand(command: Command, before: readonly string[], current: string): Promise<Suggestion> {
  const action = command.actions?.find((each) => each.action?.word === before[0]);
  if (action) return forCommand(action, before.slice(1), current);
  if (command.actions && before.length === 0 && !current.startsWith('-')) {
    return command.actions.flatMap(({ action: each }) => (each ? { word: each.word, help: each.summary } : []));
  }
  const flags = allFlags(command);
  const given = new Map<string, string>();
  let operands = 0;
  let flagsEnded = false;
  let waiting: { name: string; flag: Flag } | undefined;
  const isValue = (word: string): boolean => !(waiting?.flag.optionalValue && word.startsWith('-'));
  for (const word of before) {
    const { name, flag, value } = flagOf(word, flags);
    if (waiting && isValue(word)) {
      given.set(waiting.name, word);
      waiting = undefined;
    } else if (flagsEnded || !word.startsWith('-')) {
      operands += 1;
    } else {
      flagsEnded = word === '--';
      if (flag) given.set(name, value ?? '');
      waiting = flag?.value && value === undefined ? { name, flag } : undefined;
    }
  }
  if (waiting && isValue(current)) return values(suggestOf(waiting.flag), command, given);

  const { name, flag, value } = flagOf(current, flags);
  if (!flagsEnded && flag && value !== undefined) {
    const found = await values(suggestOf(flag), command, given);
    return Array.isArray(found) ? found.map((each) => ({ ...each, word: `--${name}=${each.word}` })) : found;
  }
  const { max = 0, suggest, usage = '' } = command.operands ?? {};
  if (operands < max && (flagsEnded || !current.startsWith('-'))) {
    if (!suggest || (operands > 0 && !usage.includes('...'))) return [];
    const found = await values(suggest, command, given);
    // Before `--`, such a name would be taken for a flag.
    return Array.isArray(found) ? found.filter(({ word }) => flagsEnded || !word.startsWith('-')) : found;
  }
  return Object.entries(flagsEnded ? {} : flags)
    .filter(([each, { repeatable }]) => repeatable || !given.has(each))
    .map(([each, { help }]) => ({ word: `--${each}`, help }));
}

/** `words` starts after the program and ends with the word at the cursor. The caller keeps those that match it. */
export async function suggestNext(words: readonly string[]): Promise<Suggestion> {
  const [name = '', ...rest] = words;
  if (rest.length === 0) {
    if (name.startsWith('-')) return [{ word: '--help' }, { word: '--version' }];
    return Object.entries(SUMMARIES).map(([word, help]) => ({ word, help }));
  }
  if (!Object.hasOwn(SUMMARIES, name)) return [];
  const { command }: { command: Command } = await import(`../commands/${name}.ts`);
  try {
    return await forCommand(command, rest.slice(0, -1), rest.at(-1) ?? '');
  } catch (thrown) {
    // A fault is for the command to report, and not for the Tab key.
    if (thrown instanceof Refusal) return [];
    throw thrown;
  }
}
