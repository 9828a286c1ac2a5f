// Shards by duration, `testfilter report` and its page. It needs Chromium.
import assert from 'node:assert/strict'
import { execFileSync, execSync, spawnSync } from 'node:child_process'
import { statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { binOf, prepareZod } from '../examples/zod/prepare.js'
import { dealByDuration, readDurations } from '../packages/core/dist/commands.js'
import { CHROMIUM_ARGS, chromiumPath } from '../scripts/chromium.js'
import { SUITE, writeReports } from './report-suite.js'
import { showSpread, spreadOf } from './spread.js'

const TARGET = { balance: 1.05, planMs: 1000, mergeMs: 5000, pageMs: 1000 }

/**
 * @param {{ rounds?: number }} options
 * @returns {Promise<void>}
 */
export async function benchReport({ rounds = 5 } = {}) {
  const zod = prepareZod('jest', 'bench-report')
  execSync('npm install --no-save --no-audit --no-fund --loglevel=error playwright-core@1.66.1', {
    cwd: join(zod, '..'),
  })
  const require = createRequire(join(zod, 'any.js'))
  const bin = binOf('testfilter', zod)

  // Some of zod's tests fail on Jest, so both exit with 1.
  spawnSync(process.execPath, [bin, 'run', '--runner', 'jest', '--report', 'report.json'], {
    cwd: zod,
    stdio: 'ignore',
  })
  spawnSync(process.execPath, [bin, 'report', 'report.json', '--durations', 'durations.json'], {
    cwd: zod,
  })
  await benchBalance(
    { 'zod on Jest': readDurations(join(zod, 'durations.json')), skewed: skewed(1000) },
    require,
  )

  const many = skewed(50_000)
  const plans = timesOf(rounds, () =>
    assert.equal(dealByDuration(many.keys(), many, 500).size, many.size),
  )
  console.log(`\nMedian (least to most) of ${rounds} rounds`)
  show('plan 50,000 files over 500 shards', plans, TARGET.planMs)

  const reports = await writeReports(join(zod, '../many'))
  const page = join(reports, '../page.html')
  const merges = timesOf(rounds, () => {
    const stdout = execFileSync(process.execPath, [bin, 'report', reports, '--html', page], {
      encoding: 'utf8',
    })
    assert.match(stdout, /20 shards: 96,000 passed, 2,000 failed as known, 2,000 left out/)
  })
  show(`merge 100,000 tests of ${SUITE.shards} shards, and write the page`, merges, TARGET.mergeMs)
  await benchPage(page, rounds, require('playwright-core').chromium)
}

/** Durations from 50 ms to a minute, most of them short. They are the same in every run. */
function skewed(files) {
  const share = (at) => (at * 0.6180339887) % 1
  return new Map(
    Array.from({ length: files }, (_, at) => [
      `src/unit-${at}.test.js`,
      Math.round(50 * 1200 ** (share(at) ** 4)),
    ]),
  )
}

async function benchBalance(suites, require) {
  const { default: JestSequencer } = require('@jest/test-sequencer')
  const { BaseSequencer } = await import(pathToFileURL(require.resolve('vitest/node')).href)
  const dealers = {
    async Jest({ paths, index, count }) {
      const tests = paths.map((path) => ({
        path: `/app/${path}`,
        context: { config: { rootDir: '/app' } },
      }))
      return new JestSequencer({})
        .shard(tests, { shardIndex: index, shardCount: count })
        .map(({ path }) => path.slice('/app/'.length))
    },
    async Vitest({ paths, index, count }) {
      const sequencer = new BaseSequencer({ config: { root: '/app', shard: { index, count } } })
      const specs = await sequencer.shard(paths.map((path) => ({ moduleId: `/app/${path}`, path })))
      return specs.map(({ path }) => path)
    },
    async testfilter({ paths, index, count, durations }) {
      const dealt = dealByDuration(paths, durations, count)
      return paths.filter((path) => dealt.get(path) === index)
    },
  }
  const rows = {}
  for (const [name, durations] of Object.entries(suites)) {
    const paths = [...durations.keys()]
    const loadOf = (some) => some.reduce((sum, path) => sum + durations.get(path), 0)
    for (const count of [4, 16]) {
      const best = Math.max(loadOf(paths) / count, ...durations.values())
      const row = { 'best, s': Number((best / 1000).toFixed(1)) }
      for (const [dealer, deal] of Object.entries(dealers)) {
        const shards = await Promise.all(
          Array.from({ length: count }, (_, at) =>
            deal({ paths, index: at + 1, count, durations }),
          ),
        )
        assert.equal(shards.flat().length, paths.length)
        assert.deepEqual(new Set(shards.flat()), new Set(paths))
        row[dealer] = Number((Math.max(...shards.map(loadOf)) / best).toFixed(3))
      }
      rows[`${name}, ${paths.length} files, ${count} shards`] = {
        ...row,
        [`target ${TARGET.balance}`]: row.testfilter <= TARGET.balance ? 'met' : 'missed',
      }
    }
  }
  console.log(
    'The slowest shard, by the durations, over the best possible: the mean, or the longest file',
  )
  console.table(rows)
}

async function benchPage(file, rounds, chromium) {
  const browser = await chromium.launch({ executablePath: chromiumPath(), args: CHROMIUM_ARGS })
  const samples = []
  const painted = 'await new Promise((done) => requestAnimationFrame(() => setTimeout(done)))'
  try {
    for (let round = 0; round < rounds; round++) {
      const page = await browser.newPage()
      await page.goto(pathToFileURL(file).href)
      const [open, search, found] = await page.evaluate(`(async () => {
        ${painted}
        const opened = performance.now()
        const input = document.querySelector('input')
        input.value = 'case 17 of'
        input.dispatchEvent(new Event('input'))
        ${painted}
        return [opened, performance.now() - opened, document.querySelectorAll('.matches > li').length]
      })()`)
      assert.equal(found, 100)
      samples.push({ open, search, both: open + search })
      await page.close()
    }
  } finally {
    await browser.close()
  }
  show(
    `open that page of ${(statSync(file).size / 1e6).toFixed(1)} MB`,
    samples.map(({ open }) => open),
    TARGET.pageMs,
  )
  show(
    'answer its first search',
    samples.map(({ search }) => search),
    TARGET.pageMs,
  )
  show(
    'both',
    samples.map(({ both }) => both),
    TARGET.pageMs,
  )
}

function timesOf(rounds, work) {
  return Array.from({ length: rounds }, () => {
    const started = performance.now()
    work()
    return performance.now() - started
  })
}

function show(label, times, most) {
  const spread = spreadOf(times)
  console.log(
    `  ${label.padEnd(54)} ${showSpread(spread, 0)} ms; target ${most}: ${spread.median < most ? 'met' : 'missed'}`,
  )
}
