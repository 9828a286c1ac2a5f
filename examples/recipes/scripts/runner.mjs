import { jestRunner } from 'testfilter/jest'
import { vitestRunner } from 'testfilter/vitest'

/** The runner that the script's argument names. Each shows the tests as they run. */
export const runner =
  process.argv[2] === 'jest'
    ? jestRunner({ reporters: ['default'], verbose: true, runInBand: true })
    : vitestRunner({ reporters: ['verbose'], fileParallelism: false })
