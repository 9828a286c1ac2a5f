import { printSelector } from '../model/selectors/print.js'
import { firstFew, plural } from '../platform/printable.js'
import { nameRule } from '../rules/rule.js'
import { failsByItself, miscounts, type Miscount } from '../run/miscounts.js'
import type { FileRecord, RunRecord } from '../run/record.js'
import { judgeEmptiness } from './nothing-left.js'
import { warningsOf } from './warning.js'

const MOST_LISTED = 10

/** Why a finished run fails even if its tests passed: a wrong `count`, nothing to run, or `strict`. */
export function failureOf(record: RunRecord): RunRecord['failure'] {
  const wrong = record.files.flatMap((file) =>
    miscounts(file).map((each) => miscountText(file, each)),
  )
  if (wrong.length > 0) return { kind: 'count', message: wrong.join('\n') }
  const { failure } = judgeEmptiness(record)
  if (failure !== undefined) return { kind: 'nothing-left', message: failure }
  if (!record.settings.strict || warningsOf(record).length === 0) return undefined
  return { kind: 'strict', message: 'the run fails, because "strict" allows no warning' }
}

/** Names the rule, and the tests that it covers too many or too few of. */
export function miscountText({ path, project }: FileRecord, { rule, tests }: Miscount): string {
  const isExclusion = rule.effect === 'exclude'
  const found = isExclusion ? tests.length : tests.filter(failsByItself).length
  const lines = tests.map((test) => {
    const state = isExclusion ? '' : failsByItself(test) ? ' (failed)' : ' (did not fail)'
    return printSelector(path, test.titles) + state
  })
  const shown = firstFew(lines, MOST_LISTED, (count) => `and ${plural(count, 'more test')}`)
  const what = `${plural(found, 'test')} ${isExclusion ? 'matched' : 'failed'}${project ? ` in ${project}` : ''}`
  const heading = `${what}, but the rule has count: ${rule.count}: ${nameRule(rule)}`
  return [heading, ...shown].join('\n  ')
}

/** The run's own notes, and one if it had nothing to run and that is no fault. */
export function notesOf(record: RunRecord): string[] {
  const note = record.failure?.kind === 'error' ? undefined : judgeEmptiness(record).note
  return [...record.notes, ...(note === undefined ? [] : [note])]
}
