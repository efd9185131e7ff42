import { join } from 'node:path';
import { test } from 'vitest';
import { slowTierOnly } from './tier.ts';

const corpus = process.env.ROLECAST_CORPUS;

export function corpusPath(...segments) {
  return join(corpus, ...segments);
}

/** The corpus is other people's work, so it is not in this repository. */
export const corpusTest = test.extend({
  corpus: [
    async ({ skip }, use) => {
      if (!corpus) skip('Set ROLECAST_CORPUS to run this test.');
      slowTierOnly();
      await use(corpus);
    },
    { auto: true },
  ],
});
