import { defineConfig } from 'vitest/config'

const MOCKING = ['test/platform/lock.test.ts', 'test/platform/write-atomically.test.ts']

// Sharing a worker halves the time. Only a file that mocks a module needs one of its own.
export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      {
        test: { name: 'shared', include: ['test/**/*.test.ts'], exclude: MOCKING, isolate: false },
      },
      { test: { name: 'apart', include: MOCKING } },
    ],
  },
})
