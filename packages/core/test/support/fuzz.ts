import fc from 'fast-check'
import { test } from 'vitest'

const RUNS = Number(process.env.FUZZ_RUNS) || 200
const SEED = Number(process.env.FUZZ_SEED) || 1

/** A test of a property. FUZZ_RUNS and FUZZ_SEED make it longer, or different. */
export function law<Values extends [unknown, ...unknown[]]>(
  name: string,
  arbitraries: { [Index in keyof Values]: fc.Arbitrary<Values[Index]> },
  check: (...values: Values) => void,
) {
  test(name, { timeout: 0 }, () => {
    fc.assert(fc.property<Values>(...arbitraries, check), { numRuns: RUNS, seed: SEED })
  })
}

/** Text made of the pieces that a parser cares about, among characters of any script. */
export function textOf(pieces: string[], maxLength = 8) {
  const unit = fc.oneof(
    { weight: 6, arbitrary: fc.constantFrom(...pieces) },
    fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
  )
  return fc.array(unit, { maxLength }).map((units) => units.join(''))
}

export const SYNTAX = [
  'a b * ** " \\ # > › , { } ! = ? [ ] ( ) : - . $ % ``` é e\u0301 日 😀 \ud800 true'.split(' '),
  [' ', '\t', '\n', '\r', '\0', '\u00a0', '\u2028', '\ufeff', '\u001b[31m'],
  [' > ', ' › ', ' # ', ' = true', '=no', '{a,b}', 'initializationError'],
].flat()
