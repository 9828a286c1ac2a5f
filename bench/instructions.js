// What testfilter adds to a run that it leaves alone. Time is too noisy to show 2%, so this counts
// instructions with Valgrind's Cachegrind.
import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { prepareZod } from '../examples/zod/prepare.js'
import { commandsOf } from './measure.js'
import { writeSmallSuite } from './plain-suite.js'
import { verdict } from './spread.js'

const FILES = 20
const MOST = 1.02
const run = promisify(execFile)

/**
 * Jest runs in band, and is counted whole. Vitest starts a process for each file, and Valgrind needs
 * many seconds for each, so the count is its main process plus one worker times the files.
 *
 * @param {import('./run.js').Options} options
 * @returns {Promise<void>}
 */
export async function benchInstructions({ runners, rounds = 1 }) {
  for (const runner of runners) {
    const folder = join(prepareZod(runner, 'bench'), '../small')
    writeSmallSuite(folder, runner, FILES)
    const commands = commandsOf(runner, folder)
    const sides = [commands.bare, commands.ours].map((args) => [...args, '--maxWorkers=1'])
    // Jest keeps what it has transformed.
    for (const args of runner === 'jest' ? sides : [])
      await run(process.execPath, args, { cwd: folder })
    console.log(
      `\n${runner}: ${FILES} small files and a rule for none of them, in millions of instructions`,
    )
    for (let round = 0; round < rounds; round++) {
      const [bare, ours] = await Promise.all(sides.map((args) => countRun(runner, args, folder)))
      for (const [label, { main, worker }] of Object.entries({ bare, ours }))
        console.log(
          `  ${label}: ${main.toFixed(0)} in the main process, ${worker.toFixed(0)} in a worker`,
        )
      const ratio = (ours.main + FILES * ours.worker) / (bare.main + FILES * bare.worker)
      console.log(`      ${ratio.toFixed(3)} times bare; ${verdict(ratio, MOST)}`)
    }
  }
}

/**
 * @param {import('./run.js').Runner} runner
 * @param {string[]} args
 * @param {string} cwd
 * @returns {Promise<{ main: number, worker: number }>}
 */
async function countRun(runner, args, cwd) {
  const main = await count(args, cwd, FILES, false)
  const worker = runner === 'jest' ? 0 : await count([...args, 'file-0.'], cwd, 1, true)
  return { main, worker }
}

/**
 * @param {string[]} args For Node.
 * @param {string} cwd
 * @param {number} files How many must pass.
 * @param {boolean} ofWorker
 * @returns {Promise<number>} Millions of instructions, in all threads of that process.
 */
async function count(args, cwd, files, ofWorker) {
  const folder = mkdtempSync(join(tmpdir(), 'testfilter-count-'))
  try {
    const options = [
      '--tool=cachegrind',
      '--cache-sim=no',
      `--cachegrind-out-file=${join(folder, '%p')}`,
      `--trace-children=${ofWorker ? 'yes' : 'no'}`,
      '--trace-children-skip=*esbuild*',
    ]
    const command = [...options, process.execPath, ...args, '--testTimeout=600000']
    const { stdout } = await run('valgrind', command, { cwd, maxBuffer: Infinity })
    const { success, testResults } = JSON.parse(stdout)
    assert.deepEqual([success, testResults.length], [true, files])
    const counts = readdirSync(folder)
      .map((name) => readFileSync(join(folder, name), 'utf8'))
      .filter((text) => /^cmd: .*workers[\\/]forks/m.test(text) === ofWorker)
    assert.equal(counts.length, 1)
    return Number(/^summary: (\d+)/m.exec(counts[0])[1]) / 1e6
  } finally {
    rmSync(folder, { recursive: true })
  }
}
