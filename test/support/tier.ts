// What the tier that is running leaves out. docs/contributing.md describes the tiers.
import { TestRunner } from 'vitest';

export const QUICK = process.env.ROLECAST_TIER === 'quick';
/** The slow tier skips nothing and takes no shortcut. So does any run that names no tier. */
export const SLOW = !QUICK && process.env.ROLECAST_TIER !== 'main';

function skip(reason) {
  TestRunner.getCurrentTest().context.skip(reason);
}

/** Skips the rest of the test in the quick tier. Whatever starts Codex for a test calls it. */
export function skipInQuickTier() {
  if (QUICK) skip('`npm test` runs it');
}

export function slowTierOnly(condition = true) {
  if (condition && !SLOW) skip('`npm run matrix` runs it');
}

/** For a table whose rows each start Codex: leaves all but one row in `stride` to the slow tier. */
export function sampleRows(stride) {
  const row = TestRunner.getCurrentTest();
  slowTierOnly((row.suite ?? row.file).tasks.indexOf(row) % stride !== 0);
}
