import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/packages/**'],
    // Node loads the source itself, which is quicker than transforming it for each test file, and keeps what it compiles.
    server: { deps: { external: [/(?<!\/test)\/core\//] } },
    env: {
      NODE_COMPILE_CACHE: join(import.meta.dirname, 'node_modules/.cache/compiled'),
      // Every core has a test to run, so helper threads would only cost their start. Their own tests ask for them.
      SHIMDESK_THREADS: process.env.SHIMDESK_THREADS ?? '1',
    },
    // Loading and optimising core afresh for each file would take longer than most files' tests.
    isolate: false,
    // Fewer collections of short-lived garbage.
    execArgv: ['--min-semi-space-size=32'],
    unstubEnvs: true,
    unstubGlobals: true,
    setupFiles: ['test/support/setup.ts'],
    // The default leaves a core idle, which on two cores doubles the time.
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { requireAssertions: true, poll: { timeout: 60_000 } },
  },
});
