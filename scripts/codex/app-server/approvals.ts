// No user attends these threads, so every request from Codex is declined, each in the form that it expects.
import type { ThreadItem } from './activity.ts';

const QUOTED_LENGTH = 300;

/** Codex itself tells the model that an asynchronous question was accepted, so the "no" comes as a message. */
export const NO_REPLY_MESSAGE = {
  type: 'message',
  role: 'developer',
  content: [
    {
      type: 'input_text',
      text: 'The user is not here and will not reply. Do not wait. Put all that they need, open questions too, in your final answer.',
    },
  ],
};

interface Request {
  command?: string | null;
  reason?: string | null;
  message?: string;
}

export interface Declined {
  result: object;
  /** What was asked for, to follow "Declined". */
  what: string;
}

/** What an asynchronous message asked for, to follow "Declined". */
export function describeAsyncMessage({ text = '', questions }: ThreadItem): string {
  const line = text.trim().replace(/\s+/g, ' ');
  const quoted = line.length > QUOTED_LENGTH ? `${line.slice(0, QUOTED_LENGTH)}…` : line;
  return `a ${questions?.length ? 'question' : 'message'} for the user: ${quoted}`;
}

export function declineRequest(method: string, params: unknown): Declined | undefined {
  const { command, reason, message } = params as Request;
  const why = reason ? ` (${reason})` : '';
  switch (method) {
    case 'item/commandExecution/requestApproval':
      return { result: { decision: 'decline' }, what: `a command that needs approval: ${command ?? 'unnamed'}${why}` };
    case 'item/fileChange/requestApproval':
      return { result: { decision: 'decline' }, what: `an edit that the sandbox forbids${why}` };
    case 'item/permissions/requestApproval':
      return { result: { permissions: {}, scope: 'turn' }, what: `a request for more access${why}` };
    case 'mcpServer/elicitation/request':
      return { result: { action: 'decline', content: null }, what: `an MCP request: ${message ?? 'unnamed'}` };
    case 'item/tool/requestUserInput':
      return { result: { answers: {} }, what: 'a question for the user' };
    default:
      return undefined;
  }
}
