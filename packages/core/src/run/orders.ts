// The built-in orders, and the choice of a run's orders.
import type { OrderChoice } from '../config/extension.js'
import { titlesKey } from '../model/description.js'
import {
  orderingBy,
  type Comparator,
  type NamedOrdering,
  type Ordering,
} from '../model/ordering.js'
import { RuleIndex } from '../rules/rule-index.js'
import type { Rule } from '../rules/rule.js'
import type { FailureHistory } from './history/failure-history.js'

type Level = 'files' | 'tests'

export interface Orders extends Readonly<Record<Level, readonly NamedOrdering[]>> {
  /** Of a random order. */
  readonly seed: string | undefined
}

/** Makes the orderings for each level. A `random` without a seed gets one, the same at both. */
export function makeOrders(
  choices: Readonly<Record<Level, readonly OrderChoice[]>>,
  history: FailureHistory,
  selection: readonly Rule[],
): Orders {
  const fresh = String(Math.floor(Math.random() * 2 ** 31))
  let seed: string | undefined
  function builtIn(name: string): Ordering | Comparator {
    if (name === 'alphabetical') return alphabetical
    if (name === 'reverse') return { orderItems: (items) => items.toReversed() }
    if (name === 'failed-first') return orderingBy((item) => (history.touches(item) ? 0 : 1))
    if (name === 'listed') return listed(selection)
    const written = name.slice('random:'.length)
    seed = written ? (seed ?? written) : fresh
    return random(written || fresh)
  }
  const make = (level: Level): NamedOrdering[] =>
    choices[level].map((name) =>
      typeof name === 'string' ? { name, ordering: builtIn(name) } : name,
    )
  return { files: make('files'), tests: make('tests'), seed }
}

let collator: Intl.Collator | undefined

/** Files by path, and suites and tests by title. The same in every locale. */
export const alphabetical: Comparator = (a, b) =>
  (collator ??= new Intl.Collator('en')).compare(
    a.titles.at(-1) ?? a.path,
    b.titles.at(-1) ?? b.path,
  )

/** A place depends only on the seed and the item, so neither workers nor filters disturb it. */
function random(seed: string): Ordering {
  // Loaded here, because every run reads this file and few are shuffled.
  const { createHash } = process.getBuiltinModule('node:crypto')
  return orderingBy(({ project = '', path, titles }) =>
    createHash('sha256')
      .update(titlesKey([seed, project, path, ...titles]))
      .digest()
      .readUIntBE(0, 6),
  )
}

/** An item stands where the first inclusion that names something in it stands. */
function listed(selection: readonly Rule[]): Ordering {
  const inclusions = selection.filter(({ effect }) => effect === 'include')
  const positions = new Map(inclusions.map((rule, position) => [rule, position]))
  const index = new RuleIndex(inclusions)
  return orderingBy((item) => {
    const rules = index.forFile(item.path)
    const naming =
      item.kind === 'file'
        ? [...rules.wholeHits.map(({ rule }) => rule), ...rules.inclusionsWithin([])]
        : item.tests().flatMap(({ titles }) => rules.hits(titles).map(({ rule }) => rule))
    return naming.reduce(
      (first, rule) => Math.min(first, positions.get(rule) ?? first),
      inclusions.length,
    )
  })
}
