import { availableParallelism } from 'node:os'
import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // scripts/browser.js finds a Chromium, and sets this.
    exclude: process.env.E2E_CHROMIUM ? [] : ['test/browser/**'],
    globalSetup: ['test/harness/global-setup.ts'],
    // The tests only wait for the runners that they start.
    maxWorkers: availableParallelism(),
    pool: 'threads',
    isolate: false,
    testTimeout: 180_000,
  },
})
