// Usage: node bench/scan.js [title] [slow] [scale] [--runner jest|vitest] [--rounds N]
// Needs a build. `slow` is the comparison with -t, which loads every file and takes minutes.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { BARE_CONFIG, binOf } from '../examples/zod/prepare.js'
import { installExample } from '../scripts/install-example.js'
import { compare } from './measure.js'
import { writeApplication } from './scan-application.js'
import { showSpread, spreadOf } from './spread.js'

/** @typedef {'jest' | 'vitest'} Runner */

const PARTS = ['title', 'slow', 'scale']
const TITLE = 'prices order 217-3'
const FILE = 'src/features/feature-217/feature.test.js'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runner: { type: 'string' }, rounds: { type: 'string' } },
})
const parts = positionals.length > 0 ? positionals : PARTS
const runners = ['vitest', 'jest'].filter((name) => name === (values.runner ?? name))
if (parts.some((part) => !PARTS.includes(part)) || runners.length === 0) {
  throw new Error(`choose from ${PARTS.join(', ')}, and --runner jest or vitest`)
}
const roundsOr = (/** @type {number} */ usual) => Number(values.rounds ?? usual)

const installed = installExample('applications/libraries', 'bench-scan')
for (const runner of runners) {
  const folder = join(installed, `${runner}-300`)
  writeApplication(folder, runner, 300)
  const args = [
    binOf(runner, folder),
    ...(runner === 'jest' ? ['--json'] : ['run', '--reporter=json']),
  ]
  const named = [...args, '--config', BARE_CONFIG[runner], '-t', TITLE]
  const cold = { label: 'by name, no cache', args, env: { TESTFILTER: `#${TITLE}` } }
  const cached = { ...cold, label: 'by name, cached', keepsScanCache: true }
  if (parts.includes('title')) {
    const sides = [{ label: 'bare, given the file', args: [...named, FILE] }, cold, cached]
    const [bare, ...ours] = timeSides(runner, folder, sides, roundsOr(7))
    for (const { label, samples } of ours) {
      showRatio(
        `${label}, over bare`,
        samples,
        bare.samples,
        label === cached.label && { most: 1.25 },
      )
    }
  }
  if (parts.includes('slow')) {
    const [bare, ours] = timeSides(
      runner,
      folder,
      [{ label: 'bare -t', args: named }, cached],
      roundsOr(1),
    )
    showRatio('bare -t, over by name', bare.samples, ours.samples, { least: 20 })
  }
  if (parts.includes('scale')) benchScale(runner, folder, roundsOr(3))
}

/**
 * @param {Runner} runner
 * @param {string} folder
 * @param {import('./measure.js').Side[]} sides
 * @param {number} rounds
 * @returns {import('./measure.js').Figures[]}
 */
function timeSides(runner, folder, sides, rounds) {
  // Jest keeps what it has transformed, for each config. Vitest keeps nothing.
  const warmUp = runner === 'jest' ? sides : sides.slice(-1)
  const { figures } = compare({ folder, sides, rounds, warmUp })
  console.log(`\n${runner}: one title among 300 files; median (least to most) of ${rounds} rounds`)
  for (const { label, seconds, cpu } of figures) {
    const used = showSpread(spreadOf(cpu), 2)
    console.log(`  ${label.padEnd(30)} ${showSpread(seconds, 2)} s, ${used} s of CPU`)
  }
  return figures
}

/**
 * @param {Runner} runner
 * @param {string} small The folder with 300 test files.
 * @param {number} rounds
 * @returns {void}
 */
function benchScale(runner, small, rounds) {
  const large = join(installed, `${runner}-3000`)
  writeApplication(large, runner, 3000)
  const samples = Array.from({ length: rounds }, () => [
    scanTwice(runner, small, 300),
    scanTwice(runner, large, 3000),
  ])
  console.log(`\n${runner}: the scan alone; median (least to most) of ${rounds} rounds`)
  for (const cache of ['no cache', 'cached']) {
    for (const [key, unit] of [
      ['seconds', 's of CPU'],
      ['megabytes', 'MB of heap'],
    ]) {
      const [few, many] = [0, 1].map((size) => samples.map((round) => round[size][cache][key]))
      const [a, b] = [few, many].map((list) => showSpread(spreadOf(list), 2))
      console.log(`  ${cache}, ${unit}: ${a} for 300 files, ${b} for 3,000`)
      showRatio('3,000 over 300', many, few, { most: 11 })
    }
  }
}

/**
 * @param {Runner} runner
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

/**
 * Round by round, so that a machine whose speed drifts slows both sides alike.
 *
 * @param {string} label
 * @param {number[]} samples
 * @param {number[]} beside
 * @param {{ most?: number, least?: number } | false} target
 * @returns {void}
 */
function showRatio(label, samples, beside, target) {
  const ratio = spreadOf(samples.map((value, round) => value / beside[round]))
  const { most, least } = target || {}
  const isMet = ratio.median <= (most ?? Infinity) && ratio.median >= (least ?? 0)
  const verdict = target ? `; target ${most ?? least}: ${isMet ? 'met' : 'missed'}` : ''
  console.log(`      ${label}: ${showSpread(ratio, 2)}${verdict}`)
}
