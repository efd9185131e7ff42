// The server's notifications, reduced to what a person would want to read.
import { hideQuotedValues } from '../../findings/secrets.ts';

export interface Activity {
  kind: 'message' | 'action' | 'declined' | 'warning';
  text: string;
}

export interface ThreadItem {
  type: string;
  text?: string;
  phase?: string | null;
  /** `async` for what an agent sends the user through a tool, in the middle of its turn. */
  delivery?: string | null;
  questions?: unknown[] | null;
  status?: string;
  command?: string;
  exitCode?: number | null;
  changes?: { path: string }[];
  server?: string;
  tool?: string;
  query?: string;
}

interface Notice {
  message?: string;
  summary?: string;
  name?: string;
  status?: string;
  willRetry?: boolean;
  error?: { message: string } | string | null;
}

/** Codex quotes config values in its errors, and gives a provider's address with whatever key is in it. */
export function withoutSecrets(text: string): string {
  return hideQuotedValues(text)
    .replace(/(:\/\/)[^\s/@]+@/g, '$1<hidden>@')
    .replace(/(:\/\/[^\s?]+\?)[^\s,)]+/g, '$1<hidden>');
}

function actionOf(item: ThreadItem): string | undefined {
  const outcome = item.status === 'completed' ? '' : ` (${item.status})`;
  switch (item.type) {
    case 'commandExecution':
      return item.exitCode ? `exit ${item.exitCode}: ${item.command}` : undefined;
    case 'fileChange':
      return `edit ${item.changes?.map(({ path }) => path).join(', ')}${outcome}`;
    case 'mcpToolCall':
      return `mcp ${item.server}.${item.tool}${outcome}`;
    case 'webSearch':
      return `search ${item.query}`;
    default:
      return undefined;
  }
}

export function activityOf(method: string, item: ThreadItem): Activity | undefined {
  if (method === 'item/started') {
    return item.type === 'commandExecution' ? { kind: 'action', text: `$ ${item.command}` } : undefined;
  }
  if (item.type === 'agentMessage') {
    return item.text && !item.questions?.length ? { kind: 'message', text: item.text } : undefined;
  }
  const text = actionOf(item);
  return text === undefined ? undefined : { kind: 'action', text };
}

function noticeText(method: string, { message, summary, name, status, willRetry, error }: Notice): string | undefined {
  if (method === 'warning') return message;
  if (method === 'configWarning') return summary;
  if (method === 'error' && willRetry && typeof error === 'object') return error?.message;
  // The error's text may hold the server's address, and a key with it.
  if (method === 'mcpServer/startupStatus/updated' && status === 'failed') return `MCP server ${name} did not start.`;
  return undefined;
}

export function noticeOf(method: string, params: unknown): Activity | undefined {
  const text = noticeText(method, params as Notice);
  return text ? { kind: 'warning', text: withoutSecrets(text) } : undefined;
}
