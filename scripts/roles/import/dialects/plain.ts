// Markdown with front matter, written for no tool in particular. The other dialects start from this reading.
import { isTrue, textOf, type MarkdownFile } from '../markdown/front-matter.ts';
import { nameFromFile, type Agent } from './agent.ts';
import { toolList, toolOnlyReads } from './tools.ts';

export function readPlain(markdown: MarkdownFile, path: string): Agent {
  const saysReadOnly = {
    tools: toolList(markdown, 'tools')?.every(toolOnlyReads),
    readonly: isTrue(markdown, 'readonly'),
    sandbox_mode: textOf(markdown, 'sandbox_mode') === 'read-only',
  };
  return {
    markdown,
    name: textOf(markdown, 'name') ?? nameFromFile(path),
    description: textOf(markdown, 'description'),
    readOnlyKeys: Object.entries(saysReadOnly).flatMap(([key, says]) => (says ? key : [])),
    variables: /\$\{CLAUDE_\w+\}|\$CLAUDE_\w+|\$ARGUMENTS\b/,
  };
}
