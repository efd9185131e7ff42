import { isTable } from '../../../files/toml/parse.ts';
import { hasAny, isTrue, textOf, valueOf, type MarkdownFile } from '../markdown/front-matter.ts';
import type { Dialect } from './agent.ts';
import { commandOnlyReads } from './tools.ts';

const AGENT_PATH = /\/\.?opencode\/(?:agents?|modes?)\/(.+)\.md$/;
const RULE_KEYS = ['tools', 'permission', 'permissions'];
/** One permission governs every tool that changes a file. */
const ALIASES = new Map(Object.entries({ write: 'edit', patch: 'edit', multiedit: 'edit', shell: 'bash' }));

interface Rule {
  tool: string;
  pattern: string;
  denies: boolean;
}

function rule(tool: unknown, pattern: unknown, action: unknown): Rule {
  const name = typeof tool === 'string' ? tool.toLowerCase() : '';
  const denies = typeof action === 'string' && /^(deny|false)$/i.test(action);
  return { tool: ALIASES.get(name) ?? name, pattern: typeof pattern === 'string' ? pattern : '', denies };
}

function rulesOf(value: unknown): Rule[] {
  if (typeof value === 'string') return [rule('*', '*', value)];
  if (Array.isArray(value))
    return value.filter(isTable).map(({ action, resource, effect }) => rule(action, resource ?? '*', effect));
  const rules = Object.entries(isTable(value) ? value : {}).flatMap(([tool, actions]) =>
    Object.entries(isTable(actions) ? actions : { '*': actions }).map(([pattern, action]) => ({
      ...rule(tool, pattern, action),
      typed: tool,
    })),
  );
  // `write: true` beside `edit: false` is an agent that is meant to write.
  const allowed = new Map(
    rules.filter((each) => !each.denies && each.pattern === '*').map((each) => [each.tool, each]),
  );
  return rules.filter(({ tool, typed }) => (allowed.get(tool)?.typed ?? typed) === typed);
}

/** All is allowed until a rule denies it, and the last rule that matches wins. */
function canWrite(rules: readonly Rule[], tool: 'edit' | 'bash'): boolean {
  const own = rules.filter((each) => each.tool === tool || each.tool === '*');
  const denial = own.findLastIndex(({ pattern, denies }) => denies && /^(\*|\*\*|\*\*\/\*)$/.test(pattern));
  const exceptions = own.slice(denial + 1).filter(({ denies }) => !denies);
  return denial === -1 || exceptions.some(({ pattern }) => tool === 'edit' || !commandOnlyReads(pattern));
}

function isReadOnly(markdown: MarkdownFile): boolean {
  const rules = RULE_KEYS.flatMap((key) => rulesOf(valueOf(markdown, key)));
  return !canWrite(rules, 'edit') && !canWrite(rules, 'bash');
}

export const opencode: Dialect = {
  ownsPath: (path) => AGENT_PATH.test(path),
  ownsFields: (markdown) =>
    /^(primary|subagent|all)$/.test(textOf(markdown, 'mode') ?? '') ||
    hasAny(markdown, ['permission', 'disable']) ||
    isTable(valueOf(markdown, 'tools')),
  read: (markdown, path) => ({
    // OpenCode names an agent by its path below the agents folder.
    name: textOf(markdown, 'name') ?? AGENT_PATH.exec(path)?.[1]?.trim(),
    readOnlyKeys: isReadOnly(markdown) ? RULE_KEYS : undefined,
    variables: /\{(?:file|env):[^\s{}]{1,200}\}/,
    inactive: isTrue(markdown, 'disable') ? 'It is switched off, with `disable: true`.' : undefined,
  }),
};
