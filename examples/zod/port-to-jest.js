// zod's suite, written for Vitest, on Jest: one `testfilter baseline` makes it green.
import assert from 'node:assert/strict'
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { lostTests, printOutcome, Suite } from './suite.js'

const suite = new Suite('jest', 'zod-port-to-jest')
const config = join(suite.folder, '.testfilterrc')

const bare = suite.runBare()
printOutcome('Jest, bare', bare)
assert.ok(bare.passed.length > 0 && bare.failed.length > 0 && bare.unloadable.length > 0)

checkBaseline('known-issues.txt', [])
checkBaseline('known-failures.yaml', ['--as', 'failing'])
suite.assertUnedited()

/**
 * @param {string} file
 * @param {string[]} options
 * @returns {void}
 */
function checkBaseline(file, options) {
  console.log(`\n$ testfilter baseline ${[file, ...options].join(' ')}`)
  rmSync(config, { force: true })
  const baseline = suite.testfilter('baseline', file, ...options)
  assert.equal(baseline.status, 0, baseline.output)
  const rules = readFileSync(join(suite.folder, file), 'utf8').match(/^[!-]/gm) ?? []
  console.log(`Wrote ${rules.length} rules after ${baseline.seconds} s`)

  writeFileSync(config, `ruleFiles: [${file}]\n`)
  const filtered = suite.runStrict()
  printOutcome('Jest, strict', filtered)
  assert.equal(filtered.status, 0, filtered.output)
  assert.deepEqual(lostTests(bare, filtered), [])
  console.log(`All ${bare.passed.length} tests that passed still run and pass`)

  const check = suite.testfilter('check')
  assert.equal(check.status, 0, check.output)
  console.log(`testfilter check finds nothing, after ${check.seconds} s`)
}
