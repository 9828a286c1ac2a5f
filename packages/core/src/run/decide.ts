import { titlesKey, type Description } from '../model/description.js'
import { arrange, type NamedOrdering } from '../model/ordering.js'
import type { CollectedSuite, Expectation, NodeVerdict, Slow } from '../model/protocol.js'
import { expectationAmong, mostSpecific, type Hit } from '../rules/precedence.js'
import type { FileRules } from '../rules/rule-index.js'
import { nameRule, type Effect, type Rule } from '../rules/rule.js'
import { describeTree, type CauseRoots, type Origin } from './describe-tree.js'
import { firstOmission, type GatedTest } from './gates/gate.js'
import { willRun, type TestRecord } from './record.js'
import type { RunFile } from './run-file.js'

interface Grounds {
  readonly roots: CauseRoots
  readonly rules: FileRules
  readonly orderings: readonly NamedOrdering[]
  readonly keepsAllReasons: boolean
}

/** Judges and orders a collected file. Throws a `TestFilterError` if a filter or ordering fails. */
export function decide(
  given: CollectedSuite,
  file: RunFile,
  { roots, rules, orderings, keepsAllReasons }: Grounds,
): { collected: NonNullable<RunFile['collected']>; verdict: NodeVerdict } {
  const { gates } = file
  const { tree, origins } = describeTree(given, file, roots)
  const tests: TestRecord[] = []
  const suites: Pick<TestRecord, 'titles' | 'tags'>[] = []
  const expectations = new Map<string, Expectation>()

  /** Namesakes share one expectation, which counts them. */
  function sharedExpectation(rule: Rule, titles: readonly string[]): Expectation | undefined {
    const key = titlesKey(titles)
    const expectation = expectations.get(key) ?? expectationOf(rule, roots, key, 0)
    if (expectation)
      expectations.set(key, Object.assign(expectation, { namesakes: expectation.namesakes + 1 }))
    return expectation
  }

  function judgeTest(test: GatedTest, idle: boolean, within: number[]): Omit<NodeVerdict, 'index'> {
    const { titles, tags } = test.description
    const omission = firstOmission(gates, (gate) => gate.omits?.(test))
    const otherOmissions = keepsAllReasons
      ? gates.flatMap((gate) => gate.omits?.(test) ?? []).slice(1)
      : undefined
    const hits = omission || idle ? [] : rules.hits(titles)
    const expectation = expectationAmong(hits)
    const [slow, retry] = [ruleAmong(hits, 'slow'), ruleAmong(hits, 'retry')]
    const { aliases } = test
    const applied = { omission, otherOmissions, expectation, slow, retry }
    tests.push({ titles, tags, aliases, suites: within, idle, ...applied })
    return {
      skip: idle ? undefined : omission?.reason,
      expectation: expectation && sharedExpectation(expectation, titles),
      slow: slow && { timeout: slow.timeout },
      retries: retry?.times,
    }
  }

  function judgeError(error: GatedTest, index: number, within: number[]): NodeVerdict[] {
    const { titles, tags, cause } = error.description
    const moot = firstOmission(gates, (gate) => gate.rulesOutSuite?.(titles.slice(0, -1)))
    const omission = moot ?? firstOmission(gates, (gate) => gate.suppresses?.(error))
    const { aliases } = error
    tests.push({ titles, tags, cause, aliases, suites: within, omission, moot: moot !== undefined })
    return moot ? [] : [{ index, title: titles.at(-1), skip: omission?.reason }]
  }

  function judgeSuite(around: Description[], index: number, within: number[]): NodeVerdict {
    const first = tests.length
    const children = arrange(around.at(-1)?.children ?? [], orderings).flatMap((description) => {
      const { node, index: at, aliases } = origins.get(description) as Origin
      const leaf = { description, around, aliases: aliases.length > 0 ? aliases : undefined }
      if (node.kind === 'error') return judgeError(leaf, at, within)
      if (node.kind === 'test') return { index: at, ...judgeTest(leaf, node.idle === true, within) }
      const count = suites.push({ titles: description.titles, tags: description.tags })
      return judgeSuite([...around, description], at, [...within, count - 1])
    })
    return { index, children, left: whatIsLeft(tests.slice(first)), slow: slowest(children) }
  }

  const verdict = judgeSuite([tree], 0, [])
  return { collected: { tests, suites, tags: tree.tags }, verdict }
}

/** What a worker needs to judge a test by this rule. A `passing` rule needs no judging. */
export function expectationOf(
  rule: Rule,
  root: string | readonly string[],
  key: string,
  namesakes: number,
): Expectation | undefined {
  const { effect, error, count } = rule
  if (effect !== 'failing' && effect !== 'flaky') return undefined
  return {
    effect,
    error,
    isCounted: count !== undefined,
    roots: [root].flat(),
    rule: nameRule(rule),
    key,
    namesakes,
  }
}

function ruleAmong(hits: readonly Hit[], effect: Effect): Rule | undefined {
  return mostSpecific(hits.filter(({ rule }) => rule.effect === effect))?.rule
}

/** A suite's hooks serve all its tests, so they get the longest timeout that a rule gives one. */
function slowest(children: readonly NodeVerdict[]): Slow | undefined {
  const all = children.flatMap(({ slow }) => slow ?? [])
  return all.toSorted((a, b) => (b.timeout ?? 0) - (a.timeout ?? 0))[0]
}

function whatIsLeft(tests: readonly TestRecord[]): NodeVerdict['left'] {
  const running = tests.filter(willRun)
  if (running.length === 0) return tests.some(({ omission }) => omission) ? 'nothing' : undefined
  return running.every(({ cause }) => cause !== undefined) ? 'errors' : undefined
}

/** The verdict that runs nothing at all, and reports no error. */
export function skipAll(node: CollectedSuite, reason: string, index: number = 0): NodeVerdict {
  const children = node.children.flatMap((child, at): NodeVerdict[] => {
    if (child.kind === 'suite') return [skipAll(child, reason, at)]
    return child.kind === 'test' ? [{ index: at, skip: reason }] : []
  })
  return { index, children, left: 'nothing' }
}

/** The tree that a file must have had to give these results. */
export function collectedFrom(tests: readonly { titles: readonly string[] }[]): CollectedSuite {
  const nodeOf = ([title = '', ...below]: readonly string[]): CollectedSuite['children'][number] =>
    below.length === 0
      ? { kind: 'test', title }
      : { kind: 'suite', title, children: [nodeOf(below)] }
  return { kind: 'suite', title: '', children: tests.map(({ titles }) => nodeOf(titles)) }
}
