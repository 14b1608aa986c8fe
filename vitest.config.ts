import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** These replace modules or globals, so each needs a process of its own. */
const ISOLATED = ['test/io/*.test.ts'];

export default defineConfig({
  test: {
    setupFiles: ['test/support/setup.ts'],
    // Tests spend part of their time waiting for a browser, a server or the disk, and one more worker fills that.
    maxWorkers: availableParallelism() + 1,
    // Only against a hang. The demo can take 100 s while the other workers are busy.
    testTimeout: 300_000,
    hookTimeout: 180_000,
    projects: [
      // Loading the source anew for every file would take a tenth of the time.
      { extends: true, test: { name: 'shared', include: ['test/**/*.test.ts'], exclude: ISOLATED, isolate: false } },
      { extends: true, test: { name: 'isolated', include: ISOLATED } },
    ],
  },
});
