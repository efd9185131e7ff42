import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readBytes, statOrNothing } from '../../files/read.ts';
import { attempt } from '../../findings/findings.ts';
import type { Layer } from './layers.ts';

/** A file of the user's rules that lets a command run with no question. Codex runs such a command outside its sandbox. */
export function fileAllowingCommands(layers: readonly Layer[]): string | undefined {
  const allowsAny = (file: string): boolean =>
    (attempt([], () => readBytes(file))?.toString() ?? '')
      .replace(/^\s*#.*/gm, '')
      .split(/\bprefix_rule\s*\(/)
      .slice(1)
      .some((rule) => !/\bdecision\s*=\s*["'](forbidden|prompt)["']/.test(rule));
  return layers
    .filter(({ trusted }) => trusted)
    .map(({ folder }) => join(folder, 'rules'))
    .filter((folder) => statOrNothing(folder)?.isDirectory())
    .flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)))
    .find((file) => file.endsWith('.rules') && allowsAny(file));
}
