// Times whole processes, taking turns, so that a busy moment slows all of them alike.
import { spawnSync } from 'node:child_process';

export interface Subject {
  label: string;
  /** Untimed, before each run. */
  prepare?(): void;
  /** With `probe`, Node's arguments for a run that reports its peak memory. Gives that, in kilobytes. */
  run(probe: string[]): number | undefined | Promise<undefined>;
}

export interface Measurement {
  milliseconds: number;
  megabytes?: number;
}

const WARM_UP_ROUNDS = 2;
const MEMORY_PROBE = `data:text/javascript,process.on('exit', () => process.getBuiltinModule('node:fs').writeSync(3, String(process.resourceUsage().maxRSS)))`;

function median(values: readonly number[]): number {
  return values.toSorted((left, right) => left - right)[Math.floor(values.length / 2)] ?? NaN;
}

export async function measure(subjects: readonly Subject[], rounds: number): Promise<Map<Subject, Measurement>> {
  const times = new Map(subjects.map((subject): [Subject, number[]] => [subject, []]));
  for (let round = -WARM_UP_ROUNDS; round < rounds; round += 1) {
    for (const subject of subjects) {
      subject.prepare?.();
      // Otherwise a command that flushes its own files also waits for what the row before it wrote.
      spawnSync('sync');
      const start = performance.now();
      await subject.run([]);
      if (round >= 0) times.get(subject)?.push(performance.now() - start);
    }
  }
  const results = new Map<Subject, Measurement>();
  for (const subject of subjects) {
    subject.prepare?.();
    const kilobytes = await subject.run(['--import', MEMORY_PROBE]);
    results.set(subject, { milliseconds: median(times.get(subject) ?? []), megabytes: kilobytes && kilobytes / 1024 });
  }
  return results;
}
