import fc from 'fast-check'
import { test } from 'vitest'
import { SYNTAX, textOf } from '../../../core/test/support/fuzz.js'
import { project } from '../../../core/test/support/project.js'

export const TITLE = textOf([...SYNTAX, '/', "'"], 5)

/** A property of whole runs. Each attempt gets a project of its own. */
export function asyncLaw<Value>(
  name: string,
  arbitrary: fc.Arbitrary<Value>,
  check: (value: Value, root: string) => Promise<void>,
) {
  const numRuns = Number(process.env.FUZZ_RUNS) || 50
  const seed = Number(process.env.FUZZ_SEED) || 1
  test(name, { timeout: 0 }, () =>
    fc.assert(
      fc.asyncProperty(arbitrary, (value) => check(value, project())),
      { numRuns, seed },
    ),
  )
}
