// zod's suite, written for Vitest, on Jest: `init` and `baseline` make it green, and once a gap in
// the shim is mended, `prune` takes out the rules for that gap.
import assert from 'node:assert/strict'
import { appendFileSync, copyFileSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { lostTests, printOutcome, Suite } from './suite.js'

/** Vitest's `expect` takes a message, and Jest's refuses one. */
const MEND = 'module.exports.expect = Object.assign((value) => expect(value), expect)\n'

const suite = new Suite('jest', 'zod-port-to-jest')
const pathOf = (/** @type {string} */ name) => join(suite.folder, name)
const rules = () => readFileSync(pathOf('known-issues.txt'), 'utf8').trimEnd().split('\n')
copyFileSync(pathOf('bare.config.cjs'), pathOf('jest.config.cjs'))

const bare = suite.runBare()
printOutcome('Jest, bare', bare)
assert.ok(bare.passed.length > 0 && bare.failed.length > 0 && bare.unloadable.length > 0)

run('init')
assert.match(run('baseline'), /the run is green/)
const written = rules()
assert.equal(written.length, new Set(bare.failed).size + bare.unloadable.length)
expectGreen(bare)

console.log('\nThe shim now lets `expect` take a message')
appendFileSync(pathOf('vitest-shim.cjs'), MEND)
const redFiles = new Set(bare.failed.map((test) => test.split(' > ')[0]))
const again = suite.runBare([...redFiles])
const mended = bare.failed.filter((test) => !again.failed.includes(test))
console.log(`${mended.length} more tests pass without testfilter`)
assert.ok(mended.length > 0 && again.failed.length > 0)

run('prune')
const left = rules()
const removed = written.filter((line) => !left.includes(line))
assert.deepEqual(
  left,
  written.filter((line) => !removed.includes(line)),
)
// With every mended test running again, as many rules as tests are just their rules.
assert.equal(removed.length, new Set(mended).size)
expectGreen({ ...bare, passed: [...bare.passed, ...mended] })
suite.assertUnedited()

/**
 * @param {string} command
 * @returns {string} What it printed.
 */
function run(command) {
  console.log(`\n$ testfilter ${command}`)
  const { status, output, seconds } = suite.testfilter(command)
  assert.equal(status, 0, output)
  const said = output.split('\n').filter((line) => /^(?:testfilter|note): (?!.* of \d)/.test(line))
  console.log([...said, `Done after ${seconds} s`].join('\n'))
  return output
}

/**
 * @param {import('./suite.js').Outcome} wanted
 * @returns {void}
 */
function expectGreen(wanted) {
  const strict = suite.runStrict()
  printOutcome('Jest, strict', strict)
  assert.equal(strict.status, 0, strict.output)
  assert.deepEqual(lostTests(wanted, strict), [])
  console.log(`All ${wanted.passed.length} tests that pass without testfilter run and pass`)
}
