// How a run goes on from where another was ended by a test that hung or took its process down.
import type { Part, Suspect } from '../hangs/journal.js'
import { titlesKey } from '../model/description.js'
import type { CollectedSuite, FileOutcome, NodeVerdict } from '../model/protocol.js'
import { printable } from '../platform/printable.js'
import { TestFilterError } from '../platform/errors.js'
import type { FileId } from './runner-info.js'

export interface Culprit extends Suspect {
  /** What it did, as in "blocks at a.test.js:4". */
  readonly message: string
}

/** All that a run was told of one file. */
export interface FinishedFile extends FileId {
  readonly given?: CollectedSuite
  readonly outcome: FileOutcome
}

export interface Resumption {
  /** For the workers' journals. */
  readonly folder: string
  /** These count as they ended, and do not run again. */
  readonly finished: readonly FinishedFile[]
  /** These do not run, and fail. */
  readonly culprits: readonly Culprit[]
  /** To find one among several suspects: nothing else runs. */
  readonly only?: readonly Suspect[]
}

const NO_SUSPECT = 'not among the suspects'

function inFile<T extends FileId>(items: readonly T[], { projectId, file }: FileId): T[] {
  return items.filter((item) => item.file === file && item.projectId === projectId)
}

/** How a file counts that is not to be run. */
export function resultOf(
  { finished, culprits, only }: Resumption,
  id: FileId,
): Omit<FinishedFile, keyof FileId> | undefined {
  if (only?.length && inFile(only, id).length === 0)
    return { outcome: { tests: [], faults: [{ titles: [], message: NO_SUSPECT }] } }
  const isCulprit = inFile(culprits, id).some(({ titles }) => titles.length === 0)
  return isCulprit ? { outcome: { tests: [], faults: [] } } : inFile(finished, id)[0]
}

/** Gives a function that takes the titles of a file's tests in turn, and finds the part that each is in. */
function finderOf<T extends Part>(
  parts: readonly T[],
): (titles: readonly string[]) => T | undefined {
  const counts = new Map<string, number>()
  return (titles) => {
    const nth = counts.get(titlesKey(titles)) ?? 0
    counts.set(titlesKey(titles), nth + 1)
    return parts.find(
      (part) =>
        part.titles.every((title, at) => title === titles[at]) &&
        (part.nth === undefined
          ? part.titles.length < titles.length
          : part.nth === nth && part.titles.length === titles.length),
    )
  }
}

/** Throws a `TestFilterError` if a culprit is not there: under a new title, it would end every run. */
export function skipCulprits(
  { culprits, only }: Resumption,
  id: FileId,
  given: CollectedSuite,
  verdict: NodeVerdict,
): NodeVerdict {
  const own = inFile(culprits, id)
  const missing = new Map(own.map((each) => [titlesKey(each.titles), each]))
  const [culpritOf, suspectOf] = [finderOf(own), only && finderOf(inFile(only, id))]
  function apply(suite: CollectedSuite, titles: string[], whole: NodeVerdict): NodeVerdict {
    const children = (whole.children ?? []).map((each): NodeVerdict => {
      const node = suite.children[each.index]
      if (!node || node.kind === 'error') return each
      const path = [...titles, node.title]
      missing.delete(titlesKey(path))
      if (node.kind === 'suite') return apply(node, path, each)
      const [culprit, isSpared] = [culpritOf(path), suspectOf && !suspectOf(path)]
      return (culprit || isSpared) && !node.idle
        ? { index: each.index, skip: culprit?.message ?? NO_SUSPECT }
        : each
    })
    const isOff =
      children.length > 0 &&
      children.every(({ skip, left }) => skip !== undefined || left === 'nothing')
    const isCulprit = own.some(
      (part) => part.nth === undefined && titlesKey(part.titles) === titlesKey(titles),
    )
    return { ...whole, children, left: isOff ? 'nothing' : isCulprit ? 'errors' : whole.left }
  }
  const applied = apply(given, [], verdict)
  const [lost] = missing.values()
  if (!lost) return applied
  const name = printable([lost.file, ...lost.titles].join(' > '))
  throw new TestFilterError(
    `${name} ${lost.message}, and its title changes from run to run: exclude it with a *`,
  )
}

/** A file's outcome, with a failure for each test that ended an earlier process. */
export function withCulprits(
  { culprits }: Resumption,
  id: FileId,
  outcome: FileOutcome,
): FileOutcome {
  const own = inFile(culprits, id)
  const culpritOf = finderOf(own.filter(({ nth }) => nth !== undefined))
  const tests = outcome.tests.map((test): FileOutcome['tests'][number] => {
    const message = culpritOf(test.titles)?.message
    return message ? { titles: test.titles, status: 'failed', message, fatal: true } : test
  })
  const faults = own.flatMap(({ titles, nth, message }) =>
    nth === undefined ? { titles, message, fatal: true } : [],
  )
  return { ...outcome, tests, faults: [...faults, ...outcome.faults] }
}
