import { basename, dirname } from 'node:path';
import type { MarkdownFile } from '../markdown/front-matter.ts';

/** What a dialect's reader makes of a file: the meaning of all that differs between the tools. */
export interface Agent {
  markdown: MarkdownFile;
  name: string;
  description?: string;
  /** The fields that together keep the agent from writing. Empty where it can write. */
  readOnlyKeys: string[];
  /** What its own tool fills in within a prompt. */
  variables: RegExp;
  /** Why its own tool would not run it from this file. */
  inactive?: string;
}

export interface Dialect {
  /** `path` has forward slashes. */
  ownsPath(path: string): boolean;
  ownsFields(markdown: MarkdownFile): boolean;
  /** What differs from plain Markdown. */
  read(markdown: MarkdownFile, path: string): Partial<Agent>;
}

/** `planner.agent.md` and `planner/AGENT.md` are both `planner`. */
export function nameFromFile(path: string): string {
  const name = basename(path).replace(/(\.agent|\.chatmode)?\.\w+$/i, '');
  return (name === 'AGENT' ? basename(dirname(path)) : name).trim();
}
