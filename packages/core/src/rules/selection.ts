import { SegmentTrie } from '../model/selectors/segment-trie.js'
import { DEEP, textOf } from '../model/selectors/segment.js'
import { liesStrictlyInside, scopesOf, type Scope } from './precedence.js'
import type { Rule } from './rule.js'

/**
 * Whether a test must match one of the selection's inclusions. It need not when every inclusion is
 * only an exception to one of the selection's own exclusions. An empty list selects nothing.
 */
export function isAllowList(selection: readonly Rule[]): boolean {
  const exclusions = new SegmentTrie<Scope>()
  for (const scope of selection.filter(({ effect }) => effect === 'exclude').flatMap(scopesOf)) {
    // A glob can hold another by having the same text, which a look-up by name would miss.
    const { segments } = scope.path
    const glob = segments.findIndex((segment) => typeof segment !== 'string' && segment !== DEEP)
    exclusions.add(glob < 0 ? segments : segments.slice(0, glob), scope)
  }
  const isException = (inclusion: Scope): boolean =>
    [...exclusions.match(inclusion.path.segments.map(textOf))].some(({ values }) =>
      values.some((exclusion) => liesStrictlyInside(inclusion, exclusion)),
    )
  return (
    selection.length === 0 ||
    selection.some((rule) => rule.effect === 'include' && !scopesOf(rule).every(isException))
  )
}
