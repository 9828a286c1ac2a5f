// One measurement of the core, in a process of its own: node core-sample.js TESTS RULES WILDCARDS
import { ConfigErrors } from '../packages/core/lib/platform/errors.js'
import { judge } from '../packages/core/lib/rules/precedence.js'
import { RuleIndex } from '../packages/core/lib/rules/rule-index.js'
import { parseRuleLines } from '../packages/core/lib/rules/rule-lines.js'
import { PathParser } from '../packages/core/lib/model/selectors/path-pattern.js'

const TESTS_A_FILE = 50
const [tests, rules, wildcards] = process.argv.slice(2).map(Number)

const pathOf = (test) => {
  const file = Math.floor(test / TESTS_A_FILE)
  return `src/area-${Math.floor(file / 20)}/unit-${file}.test.ts`
}
const titlesOf = (test) => [`Suite ${test % 5}`, `handles case ${test} well`]

// Exact rules name even tests and wildcards odd ones, so each rule excludes one test of its own.
function lineOf(rule) {
  if (rule >= wildcards) return `!${[pathOf(2 * rule), ...titlesOf(2 * rule)].join(' > ')}`
  const test = 2 * Math.floor((rule * tests) / wildcards / 2) + 1
  const file = Math.floor(test / TESTS_A_FILE)
  return [
    `!**#* case ${test} *`,
    `!src/**/*-${file}.test.ts > * > handles case ${test} *`,
    `!${pathOf(test)} > Suite * > *case ${test} well`,
  ][rule % 3]
}

function makeInput() {
  const text = Array.from({ length: rules }, (_, rule) => lineOf(rule)).join('\n')
  const files = Array.from({ length: tests / TESTS_A_FILE }, (_, file) => ({
    path: pathOf(file * TESTS_A_FILE),
    tests: Array.from({ length: TESTS_A_FILE }, (_, at) => titlesOf(file * TESTS_A_FILE + at)),
  }))
  // Copied, so that the texts are flat, as those from a file or a runner are.
  return structuredClone({ text, files })
}

function heapAfterCollecting() {
  globalThis.gc()
  return process.memoryUsage().heapUsed
}

const { text, files } = makeInput()
const heapBefore = heapAfterCollecting()
const started = performance.now()

const problems = new ConfigErrors()
const context = { paths: new PathParser(process.cwd()), problems, layer: 0 }
const index = new RuleIndex(parseRuleLines(text, { source: 'rules' }, context))
problems.throwIfAny()
let excluded = 0
for (const file of files) {
  const fileRules = index.forFile(file.path)
  for (const titles of file.tests) if (judge(fileRules.hits(titles)).runs === 'no') excluded++
}

const milliseconds = performance.now() - started
// Reachable from here on, or the collector would take what is being measured.
globalThis.measured = { index, text, files }
const heapMegabytes = (heapAfterCollecting() - heapBefore) / 1e6
const peakMegabytes = (process.resourceUsage().maxRSS * 1024) / 1e6
console.log(JSON.stringify({ excluded, milliseconds, heapMegabytes, peakMegabytes }))
