// What each run says of one test file, with a pattern for each title that varies between them.
import {
  compareText,
  covers,
  ERROR_TITLE,
  groupBy,
  isWholeRun,
  normalizeAll,
  type Fault,
  type FileRecord,
  type RunRecord,
  type TestRecord,
} from '#core/commands'
import { circumstancesOf, type Circumstances } from '../../evidence/circumstances.js'
import { varyingTitles, type Title } from './varying.js'

export interface Titled {
  readonly titles: readonly Title[]
}

export interface FileResult {
  readonly file: FileRecord
  readonly record: RunRecord
  readonly at: Circumstances
  readonly isBarren: boolean
  readonly tests: readonly (Omit<TestRecord, 'titles'> & Titled)[]
  readonly faults: readonly (Omit<Fault, 'titles'> & Titled)[]
}

export function nameOf(titles: readonly Title[]): string {
  return JSON.stringify(
    titles.map((title) => (typeof title === 'string' ? title.normalize() : [title.text])),
  )
}

/** Whether a rule with the titles `outer` matches what `inner` names. */
export function isWithin(inner: readonly Title[], outer: readonly Title[]): boolean {
  return outer.every((title, depth) => {
    const own = inner[depth]
    return own !== undefined && (own === title || covers([normalized(title)], [normalized(own)]))
  })
}

function normalized(title: Title): Title {
  return typeof title === 'string' ? title.normalize() : title
}

/** For each file in which something failed, in the order of their paths. */
export function resultsByPath(records: readonly RunRecord[], isSameCode: boolean): FileResult[][] {
  const all = records.flatMap((record) => {
    const hasNoPass = isBarren(record)
    return record.files
      .filter(({ outcome }) => outcome)
      .map((file): FileResult => {
        const [at, faults = []] = [circumstancesOf(record, file.project), file.outcome?.faults]
        return { file, record, at, isBarren: hasNoPass, tests: file.tests, faults }
      })
  })
  return [...groupBy(all, ({ file }) => file.path)]
    .filter(([, results]) => results.some(({ file }) => failuresIn(file).length > 0))
    .toSorted(([a], [b]) => compareText(a, b))
    .map(([, results]) => withPatterns(results, isSameCode))
}

/** Nothing passed in a whole run, so that exclusions would leave no test to run. */
export function isBarren(record: RunRecord): boolean {
  return isWholeRun(record) && !record.files.some(({ tests }) => tests.some(isAlive))
}

function isAlive({ outcome }: TestRecord): boolean {
  return outcome?.status === 'passed' || outcome?.known !== undefined
}

function failuresIn({ tests, outcome }: FileRecord): (TestRecord | Fault)[] {
  return [...tests.filter((test) => test.outcome?.status === 'failed'), ...(outcome?.faults ?? [])]
}

interface Node {
  readonly run: number
  readonly hasFailed: boolean
  readonly titles: Title[]
}

function withPatterns(results: readonly FileResult[], isSameCode: boolean): FileResult[] {
  const nodes = results.map(({ file: { tests, outcome } }, run) => {
    const nodeOf = ({ titles }: TestRecord | Fault, hasFailed: boolean): Node => ({
      run,
      hasFailed,
      titles: normalizeAll(titles),
    })
    return {
      tests: tests.map((test) => nodeOf(test, test.outcome?.status === 'failed')),
      faults: (outcome?.faults ?? []).map((fault) => nodeOf(fault, true)),
    }
  })
  // Projects may declare other tests in one file, and a load error's position tells nothing of it.
  const isOneProject = new Set(results.map(({ at }) => at.project)).size === 1
  const trustsPosition = (title: string): boolean =>
    isSameCode && isOneProject && !title.startsWith(ERROR_TITLE)
  let hasPatterns = false
  const descend = (group: readonly Node[], depth: number): void => {
    const here = group.filter(({ titles }) => titles.length > depth)
    const titleOf = ({ titles }: Node): string => titles[depth] as string
    const wanted = new Set(here.filter(({ hasFailed }) => hasFailed).map(titleOf))
    if (wanted.size === 0) return
    const lists = [...groupBy(here, ({ run }) => run).values()].map((list) => [
      ...new Set(list.map(titleOf)),
    ])
    const patterns = varyingTitles(lists, wanted, trustsPosition)
    hasPatterns ||= patterns.size > 0
    for (const node of here) node.titles[depth] = patterns.get(titleOf(node)) ?? titleOf(node)
    const deeper = here.filter(({ titles }) => titles.length > depth + 1)
    for (const inner of groupBy(deeper, ({ titles }) => titles[depth]).values())
      descend(inner, depth + 1)
  }
  descend(
    nodes.flatMap(({ tests, faults }) => [...tests, ...faults]),
    0,
  )
  if (!hasPatterns) return [...results]
  const renamed = <T extends Titled>(list: readonly T[], by: readonly Node[] = []): T[] =>
    list.map((each, index) => ({ ...each, titles: by[index]?.titles ?? each.titles }))
  return results.map((result, run) => ({
    ...result,
    tests: renamed(result.tests, nodes[run]?.tests),
    faults: renamed(result.faults, nodes[run]?.faults),
  }))
}
