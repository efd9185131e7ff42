/**
 * Groups items so that each starts after those that it waits for, with at most `slots` at once.
 * Items that wait for each other in a circle, or for such items, are in no wave.
 */
export function planWaves<T>(items: readonly T[], slots: number, waitsFor: (item: T, other: T) => boolean): T[][] {
  const waves: T[][] = [];
  let left = [...items];
  for (;;) {
    const wave = left.filter((item) => !left.some((other) => other !== item && waitsFor(item, other))).slice(0, slots);
    if (wave.length === 0) return waves;
    waves.push(wave);
    left = left.filter((item) => !wave.includes(item));
  }
}
