import { hasAny, textOf, type MarkdownFile } from '../markdown/front-matter.ts';
import type { Dialect } from './agent.ts';
import { toolList, toolOnlyReads } from './tools.ts';

/** Claude Code writes the line breaks of the examples that it generates as a backslash and an n. */
const GENERATED_EXAMPLES = /\\n *<example>|<example>\\n|Examples?:\\n/;
const ESCAPED_BREAK = /(?<=>|\\n)\\n|\\n(?=\\n|$| {0,8}(?:[<A-Z]|[-*] |\d+\. |user:|assistant:))/g;

function readOnlyKeys(markdown: MarkdownFile): string[] | undefined {
  if (textOf(markdown, 'permissionMode') === 'plan') return ['permissionMode'];
  const denied = toolList(markdown, 'disallowedTools');
  const allowed = toolList(markdown, 'tools')?.filter((tool) => tool !== '*');
  const left = (allowed?.length ? allowed : ['write', 'edit', 'bash']).filter((tool) => !denied?.includes(tool));
  return denied && left.every(toolOnlyReads) ? ['disallowedTools', 'tools'] : undefined;
}

export const claudeCode: Dialect = {
  ownsPath: (path) => path.includes('/.claude/agents/'),
  ownsFields: (markdown) =>
    hasAny(markdown, ['disallowedTools', 'permissionMode']) ||
    GENERATED_EXAMPLES.test(textOf(markdown, 'description') ?? ''),
  read(markdown) {
    const description = textOf(markdown, 'description') ?? '';
    return {
      description: GENERATED_EXAMPLES.test(description) ? description.replace(ESCAPED_BREAK, '\n').trim() : undefined,
      readOnlyKeys: readOnlyKeys(markdown),
    };
  },
};
