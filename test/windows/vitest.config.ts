// `.ci/wine` runs this with the Windows build of Node.
import { defineConfig } from 'vitest/config';

if (!process.env.WINEPREFIX?.includes('rolecast-wine-')) {
  throw new Error('These tests write to C:\\ProgramData, so they run only in the scratch prefix of .ci/wine.');
}

export default defineConfig({
  test: {
    include: ['test/windows/*.wine.ts'],
    setupFiles: 'test/support/no-real-home.ts',
    // All tests share the machine's own Codex folder.
    fileParallelism: false,
    reporters: 'verbose',
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
