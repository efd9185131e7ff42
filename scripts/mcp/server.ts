// The stdio MCP server. Codex starts it outside the sandbox, and it lives as long as its standard input.
import { once } from 'node:events';
import { McpServer } from '@modelcontextprotocol/server';
import { serveStdio } from '@modelcontextprotocol/server/stdio';
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import pLimit from 'p-limit';
import { error, Refusal } from '../findings/findings.ts';
import { SERVER_NAME } from '../runner/mcp-servers.ts';
import { SANDBOX_META } from './caller.ts';
import { TOOL_NAME } from './read-only-tools.ts';
import {
  ArgumentsSchema,
  callTool,
  DESCRIPTION,
  toolResult,
  type ToolArguments,
  type ToolOptions,
  type ToolResult,
} from './tool.ts';

export interface McpOptions extends ToolOptions {
  /** Further calls wait in a queue. */
  maxActive: number;
  signal: AbortSignal;
}

/** Resolves once it is stopped and every role's Codex has gone. */
export async function serve(options: McpOptions): Promise<void> {
  const limit = pLimit(options.maxActive);
  const stopping = new AbortController();
  const running = new Set<Promise<unknown>>();

  const answer = async (args: ToolArguments, meta: unknown, cancelled: AbortSignal): Promise<ToolResult> => {
    const calledAt = performance.now();
    const signal = AbortSignal.any([cancelled, stopping.signal]);
    try {
      return await limit(async () => {
        if (signal.aborted) return toolResult({ status: 'interrupted', findings: [] });
        return toolResult(await callTool(args, meta, signal, calledAt, options));
      });
    } catch (thrown) {
      const findings = thrown instanceof Refusal ? thrown.findings : [error('unexpected', String(thrown))];
      return toolResult({ status: 'failed', findings });
    }
  };

  const connection = serveStdio(() => {
    const server = new McpServer(
      { name: SERVER_NAME, version: '1' },
      { capabilities: { experimental: { [SANDBOX_META]: {} } } },
    );
    const tool = {
      description: DESCRIPTION,
      inputSchema: toStandardJsonSchema(ArgumentsSchema),
      annotations: { readOnlyHint: true },
    };
    server.registerTool(TOOL_NAME, tool, async (args, { mcpReq }) => {
      const call = answer(args, mcpReq._meta, mcpReq.signal);
      running.add(call);
      return { ...(await call.finally(() => running.delete(call))) };
    });
    return server;
  });

  await Promise.race([once(process.stdin, 'close'), once(process.stdin, 'end'), once(options.signal, 'abort')]).catch(
    () => {},
  );
  stopping.abort();
  await Promise.all(running);
  await connection.close();
}
