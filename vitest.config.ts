import { availableParallelism } from 'node:os';
import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';

const ALL = ['test/**/*.test.ts'];
const MATRIX = ['test/matrix/**'];
const GLOBAL_SETUP = ['test/support/build-once.ts', 'test/support/scratch-folder.ts'];

/** These have little to run without Codex, or start many processes. Other tests skip where they come to need Codex. */
const NOT_QUICK = [
  'test/**/real-codex.test.ts',
  'test/cli/{completion,link,printed-commands}.test.ts',
  'test/codex/app-server/thread-turns.test.ts',
  'test/codex/binary/**',
  'test/codex/loader/{config-schema,differential,start-up}.test.ts',
  'test/crew/{api,supervisor}/**',
  'test/evals/eval.test.ts',
  'test/files/change/{faults,lock,obstacles}.test.ts',
  'test/{build,install}/**',
  'test/mcp/run-role.test.ts',
  'test/roles/doctor/{fix,layers}.test.ts',
  'test/roles/prove/**',
  'test/runner/{limits,never-wider,run}.test.ts',
];

function project(settings: TestProjectInlineConfiguration['test']): TestProjectInlineConfiguration {
  const shared = {
    globalSetup: GLOBAL_SETUP,
    setupFiles: 'test/support/no-real-home.ts',
    // Loading the sources again for each file would take longer than many files do.
    isolate: false,
    maxConcurrency: 3,
    testTimeout: 120_000,
    hookTimeout: 600_000,
  };
  return { test: { ...shared, ...settings } };
}

export default defineConfig({
  test: {
    // The default on two cores is one worker, and tests often wait for a disk or another process.
    maxWorkers: Math.min(availableParallelism() + 1, 8),
    projects: [
      project({ name: 'quick', include: ALL, exclude: [...MATRIX, ...NOT_QUICK], env: { ROLECAST_TIER: 'quick' } }),
      project({
        name: 'main',
        include: ALL,
        exclude: MATRIX,
        env: { ROLECAST_TIER: 'main' },
        globalSetup: [...GLOBAL_SETUP, 'test/support/codex-databases.ts'],
      }),
      project({ name: 'slow', include: ALL, testTimeout: 300_000 }),
      project({
        name: 'codex-0.148.0',
        include: ['test/mcp/run-role.test.ts', 'test/runner/limits.test.ts'],
        env: { ROLECAST_CREW_CODEX: '0.148.0' },
      }),
    ],
  },
});
