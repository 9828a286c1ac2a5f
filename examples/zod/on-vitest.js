// zod's suite on Vitest: a rule for each load error makes it green, and costs no test.
import assert from 'node:assert/strict'
import { lostTests, printOutcome, Suite } from './suite.js'

const suite = new Suite('vitest', 'zod-on-vitest')

const bare = suite.runBare()
printOutcome('Vitest, bare', bare)
assert.equal(bare.unloadable.length, 5)
assert.equal(bare.passed.length, 2643)

const filtered = suite.runStrict()
printOutcome('Vitest, strict with .testfilterrc', filtered)
assert.equal(filtered.status, 0, filtered.output)
assert.deepEqual(lostTests(bare, filtered), [])
suite.assertUnedited()
console.log(`All ${bare.passed.length} tests that passed still run and pass. No source was edited.`)
