// Reads what Codex sent to the model, in the shapes that the measured releases use.
import type { IncomingHttpHeaders } from 'node:http';

export interface Tool {
  type: string;
  name: string;
  namespace?: string;
  description?: string;
  parameters?: { properties?: Record<string, { description?: string } | undefined> };
  tools?: Tool[];
  external_web_access?: boolean;
}

export interface Item {
  type: string;
  role?: string;
  name?: string;
  namespace?: string;
  call_id?: string;
  execution?: string;
  arguments?: unknown;
  input?: string;
  content?: { type: string; text?: string; encrypted_content?: string }[];
  output?: string | { text?: string }[];
  tools?: Tool[];
}

export interface RequestBody {
  model: string;
  instructions?: string;
  input: Item[];
  tools?: Tool[];
  reasoning?: { effort?: string; summary?: string };
  text?: { verbosity?: string };
  service_tier?: string;
}

export interface ModelRequest {
  threadId: string;
  /** Whether Codex's own spawn tool made the thread. */
  isChild: boolean;
  body: RequestBody;
  /** Out of their namespaces, and with those that a tool search has loaded. */
  tools: Tool[];
  /** Every message, in order. */
  text: string;
}

function flatten(tools: readonly Tool[] = [], namespace?: string): Tool[] {
  return tools.flatMap((tool) =>
    tool.type === 'namespace' ? flatten(tool.tools, tool.name) : { ...tool, name: tool.name ?? tool.type, namespace },
  );
}

/** The text of a message, or of a tool's output. */
export function textOf({ content, output }: Item): string {
  if (typeof output === 'string') return output;
  const parts: { text?: string; encrypted_content?: string }[] = content ?? output ?? [];
  return parts.map((part) => part.text ?? part.encrypted_content ?? '').join('\n');
}

export function readModelRequest(headers: IncomingHttpHeaders, body: RequestBody): ModelRequest {
  return {
    threadId: String(headers['thread-id'] ?? headers.thread_id ?? headers.session_id),
    isChild: headers['x-openai-subagent'] !== undefined,
    body,
    tools: [body, ...body.input].flatMap((holder) => flatten(holder.tools)),
    text: body.input
      .filter((item) => item.content)
      .map(textOf)
      .join('\n'),
  };
}
