import { titlesKey, type Description } from '../model/description.js'
import { firstOmission } from './gates/gate.js'
import { arrange } from '../model/ordering.js'
import { mostSpecific } from '../rules/precedence.js'
import { nameRule } from '../rules/rule.js'
import { willRun, type Entry, type FileAccount } from './account.js'
import { describeTree, type Origin } from './describe-tree.js'
import type { Policy } from './policy.js'
import type { CollectedSuite, Expectation, NodeVerdict } from '../model/protocol.js'

export interface Decision {
  readonly tree: Description
  readonly entries: readonly Entry[]
  readonly verdict: NodeVerdict
}

/** Judges and orders a collected file. Throws a `TestFilterError` if a filter or ordering fails. */
export function decide(collected: CollectedSuite, account: FileAccount, policy: Policy): Decision {
  const { gates } = account
  const rules = policy.rules.forFile(account.description)
  const described = describeTree(collected, account, policy.settings.root)
  const entries: Entry[] = []
  const expectations = new Map<string, Expectation & { namesakes: number }>()

  function judgeTest(
    description: Description,
    idle: boolean,
    suites: readonly Description[],
  ): Omit<NodeVerdict, 'index'> {
    const omission = firstOmission(gates, (gate) => gate.omits?.(description, suites))
    const hits = omission || idle ? [] : rules.hits(description.titles)
    const rule = mostSpecific(
      hits.filter(({ rule: { effect } }) => effect === 'failing' || effect === 'flaky'),
    )?.rule
    entries.push({ description, omission, idle, expectation: rule })
    if (!rule) return { skip: idle ? undefined : omission?.reason }

    const key = titlesKey(description.titles)
    const effect = rule.effect === 'flaky' ? 'flaky' : 'failing'
    const expectation = expectations.get(key) ?? {
      effect,
      error: rule.error,
      rule: nameRule(rule),
      key,
      namesakes: 0,
    }
    expectations.set(key, expectation)
    expectation.namesakes++
    return { expectation }
  }

  function judgeLeaf(
    description: Description,
    { node, index }: Origin,
    suites: readonly Description[],
  ): NodeVerdict[] {
    if (node.kind !== 'error') {
      return [
        { index, ...judgeTest(description, node.kind === 'test' && node.idle === true, suites) },
      ]
    }
    const moot = firstOmission(gates, (gate) =>
      gate.rulesOutSuite?.(description.titles.slice(0, -1)),
    )
    const omission = moot ?? firstOmission(gates, (gate) => gate.suppresses?.(description))
    entries.push({ description, omission, idle: false, moot: moot !== undefined, thrown: node })
    return moot ? [] : [{ index, title: description.titles.at(-1), skip: omission?.reason }]
  }

  function judgeSuite(
    suite: Description,
    index: number,
    suites: readonly Description[],
  ): Omit<Decision, 'entries'> {
    const first = entries.length
    const children: NodeVerdict[] = []
    const ordered = arrange(suite.children, policy.orderings.tests).map((child) => {
      const origin = described.origins.get(child) as Origin
      if (child.kind !== 'suite') {
        children.push(...judgeLeaf(child, origin, suites))
        return child
      }
      const { tree, verdict } = judgeSuite(child, origin.index, [...suites, child])
      children.push(verdict)
      return tree
    })
    return {
      tree: suite.withChildren(ordered),
      verdict: { index, children, left: whatIsLeft(entries.slice(first)) },
    }
  }

  const { tree, verdict } = judgeSuite(described.tree, 0, [])
  return { tree, entries, verdict }
}

function whatIsLeft(entries: readonly Entry[]): NodeVerdict['left'] {
  const running = entries.filter(willRun)
  if (running.length === 0) return entries.some(({ omission }) => omission) ? 'nothing' : undefined
  return running.every(({ thrown }) => thrown) ? 'errors' : undefined
}

/** The verdict that runs nothing at all, and reports no error. */
export function skipAll(node: CollectedSuite, reason: string, index: number = 0): NodeVerdict {
  const children = node.children.flatMap((child, at): NodeVerdict[] => {
    if (child.kind === 'suite') return [skipAll(child, reason, at)]
    return child.kind === 'test' ? [{ index: at, skip: reason }] : []
  })
  return { index, children, left: 'nothing' }
}
