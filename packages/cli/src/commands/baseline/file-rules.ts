import {
  causeOf,
  nameRule,
  plural,
  printSelector,
  startsWith,
  titlesKey,
  willRun,
  type Fault,
  type FileRecord,
  type TestOutcome,
} from '#core/commands'
import type { NewRule } from '../../editing/spelling.js'
import { stableError } from './stable-error.js'

/** When to write `failing`: wherever it works, where it saves a test that passes, or never. */
export type Expecting = 'always' | 'for-namesakes' | 'never'

export interface FileBaseline {
  readonly rules: NewRule[]
  /** What the rules cost, and what they cannot do. */
  readonly notes: string[]
}

/** The outcomes of a test and its namesakes. */
interface Name {
  readonly titles: readonly string[]
  readonly failed: TestOutcome[]
  passed: number
}

const PASSES = 'it passes, and its suite has the title of a test that fails'

/** The narrowest rules that make one file pass in each of `accounts`, which share its path. */
export function rulesForFile(
  accounts: readonly FileRecord[],
  expecting: Expecting,
  root: string,
): FileBaseline {
  const path = accounts[0]?.path ?? ''
  const entries = accounts
    .flatMap((account) => (account.isCollected ? account.tests : []))
    .filter(willRun)
  const names = namesIn(accounts)
  const rules = new Map<string, NewRule>()
  const notes: string[] = []
  const add = (rule: Omit<NewRule, 'path'>): void =>
    void rules.set(titlesKey(rule.titles), { path, ...rule })
  const isSkipped = (titles: readonly string[]): boolean =>
    above(titles)
      .map((key) => rules.get(key)?.effect)
      .findLast(Boolean) === 'exclude'

  const faults = accounts.flatMap(faultsOf).toSorted((a, b) => a.titles.length - b.titles.length)
  const faulty = new Set<string>()
  const isInFault = (titles: readonly string[]): boolean =>
    [...above(titles), titlesKey(titles)].some((key) => faulty.has(key))
  for (const { titles, message } of faults) {
    if (isInFault(titles)) continue
    faulty.add(titlesKey(titles))
    add({ effect: 'exclude', titles, reason: causeOf(message, root) })
    const lost = [...names.values()]
      .filter((name) => startsWith(name.titles, titles))
      .reduce((sum, { passed }) => sum + passed, 0)
    if (lost > 0) {
      notes.push(
        `${printSelector(path, titles)} fails as a whole, so its rule also leaves out ${plural(lost, 'passing test')}`,
      )
    }
  }

  for (const { titles, cause } of entries) {
    if (cause === undefined) continue
    names.delete(titlesKey(titles))
    if (!isInFault(titles)) add({ effect: 'exclude', titles, reason: cause })
  }

  const expected = new Map(
    entries.map(({ titles, expectation }) => [titlesKey(titles), expectation]),
  )
  // A selector cannot tell a test from a suite of the same title, so its rule would reach both.
  const suites = new Set(entries.flatMap(({ titles }) => above(titles)))
  const fromTheTop = [...names].toSorted(([, a], [, b]) => a.titles.length - b.titles.length)
  for (const [key, { titles, failed, passed }] of fromTheTop) {
    if (isInFault(titles)) continue
    const messages = failed.map(({ message = '' }) => message)
    const [message] = messages
    if (message === undefined) {
      if (passed > 0 && isSkipped(titles)) add({ effect: 'include', titles, reason: PASSES })
      continue
    }
    if (isSkipped(titles) && passed === 0) continue
    const selector = printSelector(path, titles)
    const inHook = failed.some((test) => test.inHook)
    const unmet = expected.get(key)
    if (unmet && !inHook) {
      notes.push(`${selector} no longer does as its rule says; change or remove ${nameRule(unmet)}`)
      continue
    }
    const reason = causeOf(message, root)
    const wishes = expecting === 'always' || (expecting === 'for-namesakes' && passed > 0)
    if (wishes && !inHook && !suites.has(key) && !isSkipped(titles)) {
      add({
        effect: 'failing',
        titles,
        reason,
        error: stableError(failed.flatMap((test) => test.messages ?? test.message ?? '')),
      })
      continue
    }
    if (!isSkipped(titles)) add({ effect: 'exclude', titles, reason })
    if (passed > 0) {
      const advice = expecting === 'never' ? 'use --as failing, or rename it' : 'rename it'
      notes.push(
        `${selector} also names ${plural(passed, 'passing test')}, now left out too; to run what passes, ${advice}`,
      )
    }
  }

  const order = new Map(entries.map(({ titles }, at) => [titlesKey(titles), at]))
  const inOrder = [...rules].toSorted(([a], [b]) => (order.get(a) ?? -1) - (order.get(b) ?? -1))
  return { rules: inOrder.map(([, rule]) => rule), notes }
}

/** The failures that no rule for a single test could cover. */
function faultsOf(file: FileRecord): Fault[] {
  const tests = outcomesOf(file)
  const own = (file.outcome?.faults ?? []).filter(
    ({ stray, kind }) => !stray && kind !== 'unhandled' && kind !== 'only',
  )
  if (!file.opaque) return own
  return [...own, ...tests.filter(({ status }) => status === 'failed')].map(({ message = '' }) => ({
    titles: [],
    message,
  }))
}

function outcomesOf({ tests }: FileRecord): TestOutcome[] {
  return tests.flatMap(({ titles, outcome }) => (outcome ? { ...outcome, titles } : []))
}

function namesIn(accounts: readonly FileRecord[]): Map<string, Name> {
  const names = new Map<string, Name>()
  for (const test of accounts.flatMap(outcomesOf)) {
    const key = titlesKey(test.titles)
    const name = names.get(key) ?? { titles: test.titles, failed: [], passed: 0 }
    names.set(key, name)
    if (test.status === 'failed') name.failed.push(test)
    else if (test.status === 'passed') name.passed++
  }
  return names
}

/** The keys of the file and of the suites around a node, from the outside in. */
function above(titles: readonly string[]): string[] {
  return titles.map((_, depth) => titlesKey(titles.slice(0, depth)))
}
