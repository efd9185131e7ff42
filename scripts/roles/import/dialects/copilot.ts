import { hasAny } from '../markdown/front-matter.ts';
import type { Dialect } from './agent.ts';

/** `.chatmode.md` is the earlier name of the same format. */
export const COPILOT_FILE = /\.(agent|chatmode)\.md$/i;

export const copilot: Dialect = {
  ownsPath: (path) => COPILOT_FILE.test(path) || path.includes('/.github/agents/'),
  ownsFields: (markdown) => hasAny(markdown, ['handoffs', 'mcp-servers']),
  read: () => ({ variables: /\$\{(?:input:\w+|workspaceFolder\w*|selection|selectedText)\}?|#tool:/ }),
};
