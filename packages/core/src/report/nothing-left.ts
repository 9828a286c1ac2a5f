// Judges a run in which the filters left no test, and hints at why.
import { printSelector } from '../model/selectors/print.js'
import { plural } from '../platform/printable.js'
import { rulesIn, willRun, type RunRecord } from '../run/record.js'
import { suggestionsFor } from './suggestions.js'
import { leftOutOf, type LeftOut } from './tally.js'

const MOST_HINTS = 5

/** A run of all that the config takes: with no selection, path argument or shard. */
export function isWholeRun({ view, gates }: Pick<RunRecord, 'view' | 'gates'>): boolean {
  const isPicked = gates.some(({ by }) => by === 'selection' || by === 'failed-only')
  return view.seesAllFiles && !view.shard && !isPicked
}

/** What to say if we left nothing to run: a `failure`, or a `note` where that is no fault. */
export function judgeEmptiness(record: RunRecord): { failure?: string; note?: string } {
  const { files, view, gates, settings } = record
  const admitted = files.filter(({ omission }) => !omission)
  const mayHaveRun = admitted.some(
    ({ scheduled, unwanted, isCollected, tests }) =>
      scheduled !== false && !unwanted && (!isCollected || tests.some(willRun)),
  )
  if (mayHaveRun) return {}
  const leftOut = leftOutOf(files)
  const hasUnwanted = files.some(({ unwanted }) => unwanted)
  if (leftOut.length === 0 && !hasUnwanted) return {}
  if (leftOut.some(({ omission }) => omission.by === 'fallback')) {
    const isDone = admitted.length === 0 && isWholeRun(record) && leftOut.every(isAlwaysLeftOut)
    const note = `no file needs the fallback any more, so ${record.facts.runner} and the key "fallback" can be removed`
    return isDone ? { note } : {}
  }

  // A failure that is not rerun because of a mistyped selection must not pass for mended.
  const hasStaleEntry = record.rules.some(
    ({ list, state }) => list === 'selection' && state === 'stale',
  )
  if (gates.some(({ by }) => by === 'failed-only') && !hasStaleEntry) {
    return {
      note: settings.hadFailures
        ? 'none of the tests that failed when they last ran is left to run'
        : 'no test failed when it last ran, so there is nothing to run',
    }
  }
  // Only where no test was refused: one file's known error must not turn a typo into a green run.
  const isSuppressed = ({ test }: LeftOut): boolean => test?.cause !== undefined && !test.moot
  const isUnmet = ({ omission }: LeftOut): boolean => omission.by === 'requires'
  const isOnlySuppressed =
    !hasUnwanted &&
    leftOut.some(isSuppressed) &&
    leftOut.every(
      (each) => isSuppressed(each) || isUnmet(each) || (!each.test && each.omission.by !== 'scan'),
    )
  if (isOnlySuppressed ? !isWholeRun(record) : leftOut.some(isUnmet)) return {}

  const heading = `No tests found matching ${gates.map(({ text }) => text).join(' and ')}`
  if (view.shard && admitted.length > 0) return { note: 'this shard has no test left to run' }
  if (view.allowsEmpty) return { note: heading }
  const lines = isOnlySuppressed ? ['nothing is left but load errors that rules suppress'] : []
  return { failure: [heading, ...lines, ...hintsOn(record, leftOut)].join('\n  ') }
}

/** Whether it stays left out under any other tags, filters or machine. */
function isAlwaysLeftOut({ omission: { by, rule } }: LeftOut): boolean {
  const terms = rule?.when?.terms ?? []
  return by === 'fallback' || (!!rule && terms.every(({ name }) => /^(?:jest|vitest)$/.test(name)))
}

function hintsOn({ rules, settings, files }: RunRecord, leftOut: readonly LeftOut[]): string[] {
  // What was asked for, and then left out by something else: one line for each reason.
  const firsts = new Map<string, string>()
  const futile = new Set<string>()
  const testsFirst = leftOut.toSorted((a, b) => Number(!a.test) - Number(!b.test))
  for (const { file, test, omission } of testsFirst) {
    const { by, reason, rule } = omission
    if (by === 'scan' || (by === 'selection' && !rule)) continue
    const selector = printSelector(file.path, test?.titles)
    if (!firsts.has(reason))
      firsts.set(reason, `${selector} is left out${rule ? ' by' : ':'} ${reason}`)
    futile.add(selector)
  }
  const asked = rulesIn(rules, 'selection').filter(({ effect }) => effect === 'include')
  const scannedOut = leftOut.filter(({ omission }) => omission.by === 'scan').length
  const scanHint = `the scan ruled out ${plural(scannedOut, 'file')} without loading; TESTFILTER_SCAN=0 turns it off`
  return [
    ...[...firsts.values()].slice(0, MOST_HINTS),
    ...suggestionsFor(asked, settings.tags, files, (selector) => futile.has(selector)),
    ...(scannedOut > 0 ? [scanHint] : []),
  ]
}
