import { availableParallelism } from 'node:os'
import { defineConfig } from 'vitest/config'

/** A file's folder or suffix says its tier, and `--mode` chooses one. Without it, all of them run. */
const TIERS: Record<string, { include: string[]; exclude?: string[] }> = {
  test: { include: ['test/**/*.test.ts'] },
  quick: { include: ['test/**/*.test.ts'], exclude: ['**/*.slow.*'] },
  slow: { include: ['test/**/*.slow{,.versions}.test.ts'] },
  versions: { include: ['test/**/*.versions.test.ts'] },
}

export default defineConfig(({ mode }) => {
  if (!TIERS[mode]) throw new Error(`--mode ${mode} is none of ${Object.keys(TIERS).join(', ')}`)
  const { include, exclude = [] } = TIERS[mode]
  return {
    test: {
      include,
      // scripts/browser.js finds a Chromium, and sets this.
      exclude: process.env.E2E_CHROMIUM ? exclude : [...exclude, 'test/browser/**'],
      globalSetup: ['test/harness/global-setup.ts'],
      // The tests only wait for the runners that they start, and a runner also waits at times.
      maxWorkers: availableParallelism() + 1,
      pool: 'threads',
      isolate: false,
      testTimeout: 180_000,
    },
  }
})
