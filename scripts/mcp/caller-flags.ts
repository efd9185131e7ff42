// The flags that the calling Codex was started with. It does not tell them, but Linux shows its command line.
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { parseOverrides } from '../codex/loader/overrides.ts';
import { linkTarget, realPath } from '../files/paths.ts';
import type { Table } from '../files/toml/parse.ts';
import type { Caller } from './caller.ts';

export interface CallerFlags {
  profile?: string;
  /** From `-c` and `--disable`. */
  overrides: Table;
}

function parseCallerFlags(args: string[]): CallerFlags {
  const { values } = parseArgs({
    args,
    strict: false,
    options: {
      profile: { type: 'string', short: 'p' },
      config: { type: 'string', short: 'c', multiple: true },
      disable: { type: 'string', multiple: true },
    },
  });
  const settings = [...(values.config ?? []), ...(values.disable ?? []).map((name) => `features.${name}=false`)];
  return {
    profile: typeof values.profile === 'string' && /^[\w-]+$/.test(values.profile) ? values.profile : undefined,
    overrides: parseOverrides(settings.map(String)),
  };
}

/** Undefined where they cannot be known: on other systems, behind a wrapper, or under a server that many clients share. */
export function readCallerFlags({ program }: Caller): CallerFlags | undefined {
  const parent = `/proc/${process.ppid}`;
  if (program === undefined || linkTarget(`${parent}/exe`) !== realPath(program)) return undefined;
  const [, ...args] = readFileSync(`${parent}/cmdline`, 'utf8').split('\0');
  return args.includes('app-server') ? undefined : parseCallerFlags(args);
}
