// What changed between two published versions of zod's suite, by an install outside both of them.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { cpSync, readdirSync, readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { installExample } from '../../scripts/install-example.js'

/** The repository's own build, which zod cannot import and which has another copy of Vitest. */
const BIN = join(import.meta.dirname, '../../packages/cli/dist/bin.js')
const PART = 'src/v4/mini'

const work = installExample('zod', 'zod-compare')
const [before, after] = ['zod-before', 'zod'].map(passedIn)
const { stdout } = testfilter(work, 'report', 'zod.json', '--against', 'zod-before.json', '--json')
const { changes } = JSON.parse(stdout)
const names = changes.map(
  ({ change, path, titles }) => `${change} ${[path, ...titles].join(' > ')}`,
)

// The measure is Vitest's own report.
const expected = [
  ...before.filter((name) => !after.includes(name)).map((name) => `vanished ${name}`),
  ...after.filter((name) => !before.includes(name)).map((name) => `added ${name}`),
]
assert.deepEqual([before.length, after.length], [200, 205])
assert.deepEqual(new Set(names), new Set(expected))
console.log(`${PART}: ${before.length} tests passed before, and ${after.length} do now`)
console.log(testfilter(work, 'report', 'zod.json', '--against', 'zod-before.json').stdout)

/**
 * Runs a copy of a package's suite, and checks that nothing was added to that copy.
 *
 * @param {string} name
 * @returns {string[]} The tests that passed.
 */
function passedIn(name) {
  const folder = join(work, name)
  cpSync(join(work, 'node_modules', name), folder, { recursive: true })
  cpSync(join(work, 'vitest/bare.config.js'), join(folder, 'vitest.config.js'))
  const listing = () =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter(
      (path) => !path.startsWith('node_modules'),
    )
  const files = listing()
  const results = join(work, `${name}.results`)
  const own = ['run', PART, '--config', 'none', '--no-script', '--report', `../${name}.json`]
  testfilter(folder, ...own, '--', '--reporter=json', `--outputFile=${results}`)
  assert.deepEqual(listing(), files)
  return JSON.parse(readFileSync(results, 'utf8')).testResults.flatMap((file) =>
    file.assertionResults
      .filter(({ status }) => status === 'passed')
      .map(({ ancestorTitles, title }) =>
        [relative(folder, file.name).replaceAll('\\', '/'), ...ancestorTitles, title].join(' > '),
      ),
  )
}

/**
 * @param {string} cwd
 * @param {string[]} args
 * @returns {{ stdout: string }}
 */
function testfilter(cwd, ...args) {
  const stdio = ['ignore', 'pipe', 'inherit']
  return spawnSync(process.execPath, [BIN, ...args], {
    cwd,
    stdio,
    encoding: 'utf8',
    maxBuffer: Infinity,
  })
}
