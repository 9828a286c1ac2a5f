// The command line that runs a few tests as a step of the search ran them.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { RunRecord } from '#core'
import { describe, LINE_END, startsWith } from '#core/commands'
import { optionsFor, type Variable } from '../../terminal/flags.js'
import { commandLine } from '../../terminal/shell.js'
import type { Invocation } from '../invocation.js'
import { findIn, type Candidate, type Target } from './candidates.js'

/** The others choose or order tests, as the command does itself, or have no bearing on a result. */
const KEPT: readonly Variable[] = [
  'TESTFILTER_CONFIG',
  'TESTFILTER_PROFILE',
  'TESTFILTER_EXCLUDED',
  'TESTFILTER_TAGS',
  'TESTFILTER_FILTERS',
  'TESTFILTER_NOT_FILE',
]

/** The command that runs these tests in this order, under the flags of `call`. */
export function commandFor(selectors: readonly string[], call: Invocation): string {
  const env = { ...process.env, ...call.env }
  const words = [
    ...new Set(selectors),
    ...(selectors.length > 1 ? ['--order', 'listed'] : []),
    ...KEPT.flatMap((name) => (env[name] ? [`--${optionsFor(name)[0]?.name()}`, env[name]] : [])),
    ...(call.runner ? ['--runner', call.runner] : []),
    ...(call.script === false ? ['--no-script'] : call.script ? ['--script', call.script] : []),
    '--',
    ...call.runnerArgs,
  ]
  return commandLine(['npx', 'testfilter', 'run', ...words])
}

/** Whether its name would also select another test. */
export function isAmbiguous(candidate: Candidate): candidate is Target {
  const { file, test } = candidate
  return (
    !!test && file.tests.some((other) => other !== test && startsWith(other.titles, test.titles))
  )
}

/** A selection of every line of their files. A run's record then says which of them name each test. */
export function everyLineOf(tests: readonly Candidate[], root: string): string[] {
  return [...new Set(tests.map(({ file }) => file))].flatMap((file) => {
    const { selector } = describe(file)
    const lines = readFileSync(join(root, file.path), 'utf8').split(LINE_END)
    return lines.map((_, index) => `${selector}:${index + 1}`)
  })
}

/** From the run of `everyLineOf`: a line that selects this test and no other. A table's row has none. */
export function lineOf(target: Target, record: RunRecord): number | undefined {
  const { file, test } = findIn(record, target)
  const rivals = new Set(
    file?.tests.flatMap((other) => (other === test ? [] : other.aliases?.flat())),
  )
  const own = test?.aliases?.flat().find((alias) => !rivals.has(alias))
  return own === undefined ? undefined : Number(/\d+/.exec(own)?.[0])
}
