import { spawn } from 'node:child_process';
import type { Binary } from './locate.ts';

/** With these, Codex makes no connection of its own. */
export const OFFLINE_SETTINGS = ['analytics.enabled=false', 'features.plugins=false', 'features.apps=false'];

export interface ProcessOptions {
  env: NodeJS.ProcessEnv;
  cwd?: string;
  timeoutMs: number;
  signal?: AbortSignal;
}

export interface ProcessResult {
  /** Null when it was killed, or never started. */
  exitCode: number | null;
  stdout: string;
  stderr: string;
}

export function overrideArgs(settings: readonly string[]): string[] {
  return settings.flatMap((setting) => ['-c', setting]);
}

export function runCodex(binary: Binary, args: readonly string[], options: ProcessOptions): Promise<ProcessResult> {
  const { timeoutMs, ...rest } = options;
  return new Promise((done) => {
    const result: ProcessResult = { exitCode: null, stdout: '', stderr: '' };
    const child = spawn(binary.program, [...binary.leadingArgs, ...args], {
      ...rest,
      stdio: ['ignore', 'pipe', 'pipe'],
      killSignal: 'SIGKILL',
      windowsHide: true,
    });
    const timer = setTimeout(() => child.kill('SIGKILL'), timeoutMs);
    child.stdout.setEncoding('utf8').on('data', (text: string) => (result.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text: string) => (result.stderr += text));
    child.on('error', (thrown) => (result.stderr += thrown.message));
    // A killed wrapper's child may keep the pipes open.
    child.on('exit', (_, signal) => signal && [child.stdout, child.stderr].forEach((pipe) => pipe.destroy()));
    child.on('close', (exitCode) => {
      clearTimeout(timer);
      done({ ...result, exitCode });
    });
  });
}
