// `testfilter report --against`, on two sides of a made-up suite in which every test has changed.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { SUITE, writeReports } from './report-suite.js'
import { showSpread, spreadOf } from './spread.js'

const BIN = join(import.meta.dirname, '../packages/cli/dist/bin.js')

/**
 * @param {{ rounds?: number }} options
 * @returns {Promise<void>}
 */
export async function benchAgainst({ rounds = 3 } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'testfilter-against-'))
  const env = { ...process.env, BENCH_PEAKS: join(folder, 'peaks') }
  env.NODE_OPTIONS = `--require ${JSON.stringify(join(import.meta.dirname, 'peak.cjs'))}`
  console.log(`\nTwo sides, all files moved and a title renamed in each. Target: 5 s and 600 MB`)
  for (const files of [SUITE.files, 2 * SUITE.files]) {
    const base = await writeReports(join(folder, 'base'), { files })
    const now = await writeReports(join(folder, 'now'), { files, folder: 'lib', firstTitle: 1 })
    const samples = Array.from({ length: rounds }, () => {
      rmSync(env.BENCH_PEAKS, { force: true })
      const started = performance.now()
      const stdout = execFileSync(process.execPath, [BIN, 'report', now, '--against', base], {
        env,
        encoding: 'utf8',
      })
      const seconds = (performance.now() - started) / 1000
      const each = files.toLocaleString('en')
      assert.match(stdout, new RegExp(`${each} vanished, ${each} added, [\\d,]+ moved`))
      const peaks = readFileSync(env.BENCH_PEAKS, 'utf8').trim().split('\n').map(Number)
      return { seconds, peak: Math.max(...peaks) }
    })
    const shown = (key, digits) => showSpread(spreadOf(samples.map((each) => each[key])), digits)
    console.log(
      `  ${files * SUITE.testsEach} tests: ${shown('seconds', 1)} s, ${shown('peak', 0)} MB`,
    )
  }
  rmSync(folder, { recursive: true })
}
