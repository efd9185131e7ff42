import { briefMessage } from '../../advisor/handoff.ts';
import { findCodex } from '../../codex/binary/installation.ts';
import { CALL_MINUTES } from '../../mcp/registration.ts';
import { serve } from '../../mcp/server.ts';
import type { Command } from '../command.ts';
import { UsageError, type Arguments } from '../input/arguments.ts';
import { durationMs } from '../input/values.ts';
import { stopSignal } from '../stop-signal.ts';

const DEFAULT_MAX_ACTIVE = 4;
const MAX_TIMEOUT_DAYS = 1;

function maxActiveIn(args: Arguments): number {
  const text = args.word('max-active') ?? String(DEFAULT_MAX_ACTIVE);
  if (/^[1-9]\d{0,2}$/.test(text)) return Number(text);
  throw new UsageError(`--max-active cannot be "${text}".`, 'Give a whole number from 1 to 999.');
}

export const command: Command = {
  name: 'mcp',
  flags: {
    timeout: {
      value: 'TIME',
      help: `Stop a call after this long, its wait in the queue included (default: ${CALL_MINUTES}m)`,
    },
    'max-active': { value: 'N', help: `Roles that run at once; more calls wait (default: ${DEFAULT_MAX_ACTIVE})` },
  },
  neverWrites: true,
  details:
    'Codex starts this, once setup has registered it with --enforce. It speaks MCP on standard input and output.',
  example: 'mcp --timeout 20m',
  async run({ args }) {
    await serve({
      timeoutMs: durationMs(args, 'timeout', MAX_TIMEOUT_DAYS) ?? CALL_MINUTES * 60_000,
      maxActive: maxActiveIn(args),
      findCodex: () => findCodex({ path: args.text('codex') }),
      brief: briefMessage,
      signal: stopSignal(),
    });
    return { findingsToStderr: true };
  },
};
