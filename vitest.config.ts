import { defineConfig } from 'vitest/config';

const shared = {
  globalSetup: 'test/support/build-once.ts',
  setupFiles: 'test/support/no-real-home.ts',
  maxConcurrency: 3,
  testTimeout: 120_000,
  hookTimeout: 600_000,
};

export default defineConfig({
  test: {
    projects: [
      { test: { ...shared, name: 'main', include: ['test/**/*.test.ts'], exclude: ['test/matrix/**'] } },
      { test: { ...shared, name: 'matrix', include: ['test/matrix/**/*.test.ts'] } },
    ],
  },
});
