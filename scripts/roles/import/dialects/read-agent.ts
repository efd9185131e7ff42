import { sep } from 'node:path';
import type { MarkdownFile } from '../markdown/front-matter.ts';
import type { Agent } from './agent.ts';
import { claudeCode } from './claude-code.ts';
import { copilot } from './copilot.ts';
import { gemini } from './gemini.ts';
import { opencode } from './opencode.ts';
import { readPlain } from './plain.ts';

const DIALECTS = [copilot, opencode, gemini, claudeCode];

/** Agents get copied between tools, so a file is read by every dialect that its place or its fields point to. */
export function readAgent(markdown: MarkdownFile, file: string): Agent {
  const path = file.replaceAll(sep, '/');
  const dialects = DIALECTS.filter((dialect) => dialect.ownsPath(path) || dialect.ownsFields(markdown));
  return dialects.reduce(
    (agent, dialect): Agent => {
      const own = dialect.read(markdown, path);
      return {
        ...agent,
        name: own.name ?? agent.name,
        description: own.description ?? agent.description,
        readOnlyKeys: [...agent.readOnlyKeys, ...(own.readOnlyKeys ?? [])],
        variables: own.variables ? new RegExp(`${agent.variables.source}|${own.variables.source}`) : agent.variables,
        inactive: own.inactive ?? agent.inactive,
      };
    },
    readPlain(markdown, path),
  );
}
