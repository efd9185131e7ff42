import { hasAny, textOf } from '../markdown/front-matter.ts';
import type { Dialect } from './agent.ts';

const REMOTE_KEYS = ['agent_card_url', 'agent_card_json'];

export const gemini: Dialect = {
  ownsPath: (path) => path.includes('/.gemini/'),
  ownsFields: (markdown) =>
    hasAny(markdown, ['max_turns', 'timeout_mins', ...REMOTE_KEYS]) ||
    /^(local|remote)$/.test(textOf(markdown, 'kind') ?? ''),
  read: (markdown) => ({
    variables: /\$\{(?:query|extensionPath|workspacePath)\}/,
    inactive:
      textOf(markdown, 'kind') === 'remote' || hasAny(markdown, REMOTE_KEYS)
        ? 'It is a remote agent: an address, with no prompt.'
        : undefined,
  }),
};
