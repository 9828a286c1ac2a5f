import { execFile } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { showSpread, spreadOf } from './spread.js'

const SAMPLE = fileURLToPath(new URL('core-sample.js', import.meta.url))
const FULL = { tests: 100_000, rules: 50_000, wildcards: 500 }
const TENTH = { tests: 10_000, rules: 5000, wildcards: 50 }
const TARGET = { ratio: 12, milliseconds: 1000 }
const MEASURES = ['milliseconds', 'heapMegabytes', 'peakMegabytes']

async function sample({ tests, rules, wildcards }) {
  const sizes = [tests, rules, wildcards].map(String)
  const { stdout } = await promisify(execFile)(process.execPath, ['--expose-gc', SAMPLE, ...sizes])
  const figures = JSON.parse(stdout)
  if (figures.excluded !== rules) {
    throw new Error(`${rules} rules should exclude as many tests, not ${figures.excluded}`)
  }
  return figures
}

function byMeasure(valueOf) {
  return Object.fromEntries(MEASURES.map((measure) => [measure, valueOf(measure)]))
}

/**
 * Parses and indexes the rules and judges every test, at full size and at a tenth of it, in turn.
 * `heapMegabytes` is what the rules and their index keep; `peakMegabytes` is the whole process.
 */
export async function benchCore({ rounds = 7 } = {}) {
  const samples = { full: [], tenth: [] }
  for (let round = 0; round < rounds; round++) {
    samples.tenth.push(await sample(TENTH))
    samples.full.push(await sample(FULL))
  }
  const summarize = (list) => byMeasure((measure) => spreadOf(list.map((one) => one[measure])))
  const full = { ...FULL, ...summarize(samples.full) }
  const tenth = { ...TENTH, ...summarize(samples.tenth) }
  const ratios = byMeasure((measure) => full[measure].median / tenth[measure].median)
  const isMet =
    full.milliseconds.median < TARGET.milliseconds &&
    Object.values(ratios).every((ratio) => ratio <= TARGET.ratio)
  const name = ({ tests, rules }) => `${tests} tests, ${rules} rules`
  console.log(`\nThe core alone: median (least to most) of ${rounds} processes`)
  console.table(
    byMeasure((measure) => ({
      [name(tenth)]: showSpread(tenth[measure], 1),
      [name(full)]: showSpread(full[measure], 1),
      ratio: Number(ratios[measure].toFixed(1)),
    })),
  )
  const aim = `at most ${TARGET.ratio} times the time and memory, under ${TARGET.milliseconds} ms`
  console.log(`Target ${isMet ? 'met' : 'missed'}: ${aim}`)
}
