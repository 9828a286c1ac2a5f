// Jest in band runs every file in one process, so whatever is kept of a file adds up.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { binOf, prepareZod } from '../examples/zod/prepare.js'
import { verdict } from './spread.js'

const FILES = 300
const TESTS = 10
const MOST_MEGABYTES = 10

/** @typedef {{ first: number, last: number }} Heap Megabytes in use after a file, once collected. */

/** @returns {void} */
export function benchHeap() {
  const folder = join(prepareZod('jest', 'bench'), '../heap')
  writeSuite(folder)
  const bare = heapOf(folder, [])
  const ours = heapOf(folder, ['--testSequencer=testfilter/jest'])
  console.log(`\njest: the heap after the first and the last of ${FILES} files in band`)
  for (const [label, { first, last }] of Object.entries({ bare, 'a few rules': ours }))
    console.log(`  ${label.padEnd(30)} ${first.toFixed(1)} MB, ${last.toFixed(1)} MB`)
  const more = ours.last - bare.last
  console.log(`      ${more.toFixed(1)} MB more than "bare"; ${verdict(more, MOST_MEGABYTES)}`)
}

/**
 * @param {string} folder
 * @returns {void}
 */
function writeSuite(folder) {
  const tests = Array.from({ length: TESTS }, (_, n) => `test('case ${n}', () => {})\n`).join('')
  // With a megabyte in each sandbox, one that is kept shows.
  const source = `globalThis.data = Array(2 ** 17).fill(0.5)\n${tests}test.skip('off', () => {})\n`
  const files = {
    ...Object.fromEntries(Array.from({ length: FILES }, (_, n) => [`file-${n}.test.js`, source])),
    'package.json': JSON.stringify({
      jest: { watchman: false, transform: {}, reporters: ['./reporter.cjs'] },
    }),
    // V8 lets go of a sandbox only after some collections and turns of the event loop.
    'reporter.cjs': `module.exports = class { async onTestFileResult(_, __, { testResults: { length } }) {
      if (length !== 1 && length !== ${FILES}) return
      for (let round = 0; round < 10; round++) { await new Promise((done) => setTimeout(done, 20)); gc() }
      console.log(process.memoryUsage().heapUsed / 2 ** 20) } }`,
    '.testfilterrc': '!#off\n',
  }
  rmSync(folder, { recursive: true, force: true })
  mkdirSync(folder, { recursive: true })
  for (const [path, text] of Object.entries(files)) writeFileSync(join(folder, path), text)
}

/**
 * @param {string} folder
 * @param {string[]} args
 * @returns {Heap}
 */
function heapOf(folder, args) {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['--expose-gc', binOf('jest', folder), '--runInBand', ...args],
    { cwd: folder, encoding: 'utf8' },
  )
  assert.equal(status, 0, stderr)
  const [first, last] = stdout.split('\n').map(Number.parseFloat)
  assert.ok(last > 0, `not all ${FILES} files ran`)
  return { first, last }
}
