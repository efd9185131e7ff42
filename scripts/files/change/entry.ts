import { statSync } from 'node:fs';
import { linkTarget } from '../paths.ts';
import { readBytes } from '../read.ts';

/** What stands at a path: a file, a symbolic link, or nothing. */
export type Entry =
  { bytes: Buffer; mode?: number; link?: never } | { link: string; bytes?: never; mode?: never } | null;

export interface Change {
  /** The path that is written: any link that is written through has been followed. */
  path: string;
  before: Entry;
  after: Entry;
}

export function readEntry(path: string): Entry {
  const link = linkTarget(path);
  if (link !== undefined) return { link };
  const bytes = readBytes(path);
  return bytes ? { bytes, mode: statSync(path).mode & 0o7777 } : null;
}

export function sameEntry(left: Entry, right: Entry): boolean {
  if (left?.bytes && right?.bytes) return left.bytes.equals(right.bytes);
  return left?.bytes === right?.bytes && left?.link === right?.link;
}

export function actionOf({ before, after }: { before: unknown; after: unknown }): 'create' | 'update' | 'delete' {
  if (!before) return 'create';
  return after ? 'update' : 'delete';
}
