// Nobody sits at these threads, so every question from Codex gets its own form of "no".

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
