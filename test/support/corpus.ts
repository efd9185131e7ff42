import { join } from 'node:path';
import { test } from 'vitest';

const corpus = process.env.ROLECAST_CORPUS;

export function corpusPath(...segments) {
  return join(corpus, ...segments);
}

/** The corpus is other people's work, so it is not in this repository. */
export const corpusTest = test.extend({
  corpus: [
    async ({ skip }, use) => {
      if (!corpus) skip('Set ROLECAST_CORPUS to run this test.');
      await use(corpus);
    },
    { auto: true },
  ],
});
