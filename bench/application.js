// One title in a generated application with real dependencies, and how the scan grows with it.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { installExample } from '../scripts/install-example.js'
import { writeApplication } from './application-suite.js'
import { compare } from './compare.js'
import { commandsOf } from './measure.js'
import { showSpread, spreadOf, verdict } from './spread.js'

const TITLE = 'prices order 217-3'
const FILE = 'src/features/feature-217/feature.test.js'
const MOST_GROWTH = 11

/**
 * @param {import('./run.js').Options} options
 * @returns {void}
 */
export function benchApplication({ runners, rounds = 7 }) {
  for (const { runner, folder, named, cold, cached } of prepare(runners)) {
    const beside = 'bare, given the file'
    compare(`${runner}: one title among 300 files`, folder, rounds, [
      { label: beside, args: [...named, FILE] },
      cold,
      { ...cached, targets: [{ beside, most: 1.2 }] },
    ])
  }
}

/**
 * @param {import('./run.js').Options} options
 * @returns {void}
 */
export function benchApplicationBesideT({ runners, rounds = 1 }) {
  for (const { runner, folder, named, cached } of prepare(runners)) {
    compare(`${runner}: one title among 300 files, beside -t`, folder, rounds, [
      { label: 'bare -t', args: named },
      { ...cached, targets: [{ beside: 'bare -t', faster: 20 }] },
    ])
  }
}

/**
 * @typedef {import('./measure.js').Side} Side
 * @param {import('./run.js').Runner[]} runners
 * @returns {{ runner: string, folder: string, named: string[], cold: Side, cached: Side }[]}
 */
function prepare(runners) {
  const installed = installExample('applications/libraries', 'bench-scan')
  return runners.map((runner) => {
    const folder = join(installed, `${runner}-300`)
    writeApplication(folder, runner, 300)
    const { bare, ours } = commandsOf(runner, folder)
    const cold = { label: 'by name, no cache', args: ours, env: { TESTFILTER: `#${TITLE}` } }
    const cached = { ...cold, label: 'by name, cached', keepsScanCache: true }
    return { runner, folder, named: [...bare, '-t', TITLE], cold, cached }
  })
}

/**
 * @param {import('./run.js').Options} options
 * @returns {void}
 */
export function benchScale({ runners, rounds = 3 }) {
  const installed = installExample('applications/libraries', 'bench-scan')
  for (const runner of runners) {
    const [few, many] = [300, 3000].map((files) => {
      const folder = join(installed, `${runner}-${files}`)
      writeApplication(folder, runner, files)
      return Array.from({ length: rounds }, () => scanTwice(runner, folder, files))
    })
    console.log(`\n${runner}: the scan alone; median (least to most) of ${rounds} rounds`)
    for (const cache of ['no cache', 'cached']) {
      for (const [key, unit] of Object.entries({ seconds: 's of CPU', megabytes: 'MB of heap' })) {
        const [small, large] = [few, many].map((list) =>
          spreadOf(list.map((one) => one[cache][key])),
        )
        const ratio = large.median / small.median
        console.log(
          `  ${cache}, ${unit}: ${showSpread(small, 2)} for 300 files, ${showSpread(large, 2)} for 3,000`,
        )
        console.log(`      ${ratio.toFixed(1)} times; ${verdict(ratio, MOST_GROWTH)}`)
      }
    }
  }
}

/**
 * @param {import('./run.js').Runner} runner
 * @param {string} cwd
 * @param {number} files
 * @returns {Record<string, { seconds: number, megabytes: number }>}
 */
function scanTwice(runner, cwd, files) {
  rmSync(join(cwd, 'node_modules/.cache'), { recursive: true, force: true })
  const args = ['--expose-gc', join(import.meta.dirname, 'scan-alone.js'), runner]
  const scan = () => {
    const figures = JSON.parse(execFileSync(process.execPath, args, { cwd, encoding: 'utf8' }))
    assert.equal(figures.files, files)
    return figures
  }
  return { 'no cache': scan(), cached: scan() }
}
