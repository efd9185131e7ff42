// Flag values and operands that `run` and `crew` share.
import { readStandardInput, STANDARD_INPUT } from '../../files/read.ts';
import { decodeText } from '../../files/text.ts';
import { UsageError, type Arguments } from './arguments.ts';

const UNIT_MS: Record<string, number> = { ms: 1, '': 1000, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const MULTIPLES: Record<string, number> = { '': 1, k: 1e3, m: 1e6 };

function scaled(text: string, units: Record<string, number>): number {
  const [, digits, unit = ''] = /^(\d+(?:\.\d+)?)\s*([a-z]{0,2})$/.exec(text.trim().toLowerCase()) ?? [];
  return Number((Number(digits) * (units[unit] ?? NaN)).toPrecision(15));
}

export function durationMs(args: Arguments, name: string, maxDays: number): number | undefined {
  const text = args.text(name);
  if (text === undefined) return undefined;
  const value = Math.round(scaled(text, UNIT_MS));
  if (value > 0 && value <= maxDays * 86_400_000) return value;
  throw new UsageError(`--${name} cannot be "${text}".`, `Give a time such as 90s, 10m or 2h, up to ${maxDays}d.`);
}

export function count(args: Arguments, name: string): number | undefined {
  const text = args.text(name);
  if (text === undefined) return undefined;
  const value = scaled(text.replace(/[,_](?=\d{3})/g, ''), MULTIPLES);
  if (value > 0 && Number.isSafeInteger(value)) return value;
  throw new UsageError(`--${name} cannot be "${text}".`, 'Give a whole number above 0, such as 8, 500k or 20M.');
}

/** The operand itself, or standard input where it is `-` or left out. */
export function textOperand(operand: string | undefined, name: string): string {
  const piped = operand === '-' || (operand === undefined && !process.stdin.isTTY);
  const text = piped ? decodeText(readStandardInput(), STANDARD_INPUT) : operand;
  if (!text?.trim()) throw new UsageError(`Missing: ${name}.`, 'Give it in quotes, or on standard input.');
  return text;
}
