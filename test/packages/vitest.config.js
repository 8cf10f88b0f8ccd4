import { defineConfig } from 'vitest/config';
import usual from '../../vitest.config.js';

/** These tests stand apart from `npm test`, since installing needs the npm registry. */
export default defineConfig({
  test: { ...usual.test, include: ['test/packages/*.test.ts'], exclude: [], testTimeout: 600_000 },
});
