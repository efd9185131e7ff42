import { STOP_SIGNALS } from '../files/stop-signals.ts';

/** Aborts when we are asked to stop. A second Ctrl-C ends us at once, and Codex follows when its input closes. */
export function stopSignal(): AbortSignal {
  const stop = new AbortController();
  for (const signal of STOP_SIGNALS) process.once(signal, () => stop.abort());
  return stop.signal;
}
