import { readdirSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { defineConfig } from 'vitest/config'

interface Tier {
  /** Whether `npm test` runs it. If not, only `.ci/run` does. */
  quick: boolean
  /** Whether `.ci/run` also runs it on the other versions of the runners. */
  versions: boolean
  /** Whether its Vitest projects get a worker for each test file, which doubles a start's cost. */
  isolate: boolean
}

const DEFAULT: Tier = { quick: true, versions: true, isolate: true }

/** By the start of a path under `test/`. Every row that matches applies, from the top down. */
const TIERS: Record<string, Partial<Tier>> = {
  'cli/': { isolate: false },
  'cli/baseline': { quick: false },
  'cli/check': { versions: false },
  'cli/claims': { quick: false, versions: false },
  'cli/bisect': { quick: false, versions: false },
  'cli/explain': { versions: false },
  'cli/outside': { quick: false },
  'cli/script': { quick: false },
  'cli/init': { quick: false },
  'cli/process': { quick: false, versions: false },
  'cli/prune': { quick: false, versions: false },
  'cli/report': { versions: false },
  'compat/': { versions: false, isolate: false },
  'examples.': { quick: false, versions: false },
  'installs/': { quick: false, versions: false },
  'laws/true-report.': { quick: false },
  'laws/two-laws': { quick: false, versions: false },
  'modes/': { quick: false },
  'modes/shards.': { isolate: false },
  'package.': { quick: false, versions: false },
  'scan.': { quick: false },
  'scenarios/api.': { isolate: false },
  'scenarios/changed.': { quick: false },
  'scenarios/config-files.': { quick: false, versions: false, isolate: false },
  'scenarios/doubts.': { quick: false, versions: false },
  'scenarios/failed-only.': { quick: false },
  'scenarios/fallback.': { quick: false },
  'scenarios/filters.': { versions: false, isolate: false },
  'scenarios/lines.': { quick: false, versions: false },
  'scenarios/ordering.': { quick: false, isolate: false },
  'scenarios/precedence.': { quick: false, versions: false },
  'scenarios/record.': { quick: false, isolate: false },
  'scenarios/reports.': { isolate: false },
  'scenarios/rules.': { isolate: false },
  'scenarios/runner-features.': { quick: false },
  'scenarios/slow-and-retry.': { quick: false },
  'scenarios/tags.': { isolate: false },
  'scenarios/turns.': { quick: false },
}

/** `--mode` chooses the files. Without it, all of them run. */
const MODES: Record<string, (tier: Tier) => boolean> = {
  test: () => true,
  quick: ({ quick }) => quick,
  slow: ({ quick }) => !quick,
  versions: ({ versions }) => versions,
}

function tierOf(path: string): Tier {
  return Object.entries(TIERS)
    .filter(([start]) => path.startsWith(start))
    .reduce<Tier>((tier, [, row]) => ({ ...tier, ...row }), DEFAULT)
}

function filesWhere(isWanted: (tier: Tier) => boolean): string[] {
  return readdirSync(join(import.meta.dirname, 'test'), { recursive: true, encoding: 'utf8' })
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => path.endsWith('.test.ts') && isWanted(tierOf(path)))
    .map((path) => `test/${path}`)
}

export default defineConfig(({ mode }) => {
  if (!MODES[mode]) throw new Error(`--mode ${mode} is none of ${Object.keys(MODES).join(', ')}`)
  return {
    test: {
      include: filesWhere(MODES[mode]),
      // scripts/browser.js finds a Chromium, and sets this.
      exclude: process.env.E2E_CHROMIUM ? [] : ['test/browser/**'],
      globalSetup: ['test/harness/global-setup.ts'],
      provide: { unisolated: filesWhere(({ isolate }) => !isolate) },
      // The tests only wait for the runners that they start, and a runner also waits at times.
      maxWorkers: availableParallelism() + 1,
      pool: 'threads',
      isolate: false,
      testTimeout: 180_000,
    },
  }
})
