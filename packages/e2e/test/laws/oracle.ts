// Says whether a failure is excused, by the manual alone. It shares no code with the product.
import { faultOf } from './faults.js'
import type { Rule } from './rules.js'
import type { Item } from './suite.js'

export interface Filters {
  rules: Rule[]
  /** The places that a selection includes. */
  selection?: string[][]
}

const holds = (outer: string[], inner: string[]) => outer.every((part, at) => part === inner[at])

export function isExcused(item: Item, filters: Filters): boolean {
  const { place } = item
  const { blame, words = ['old'] } = faultOf(item)
  const has = (effects: Rule['effect'][], test: (rule: Rule) => boolean) =>
    filters.rules.some(
      (rule) => effects.includes(rule.effect) && holds(rule.place, place) && test(rule),
    )
  const hasItsError = ({ error }: Rule) => !error || words.every((word) => word === error)
  const isSkipped = isLeftOut(place, filters) || has(['tag'], () => true)
  switch (blame) {
    case 'nothing':
      return true
    case 'body':
      return isSkipped || has(['failing', 'flaky'], hasItsError)
    case 'surroundings':
      return isSkipped
    case 'suite':
    case 'load':
      return isLeftOut(place.slice(0, -1), filters) || has(['suppress'], hasItsError)
    case 'file':
      return isLeftOut(place.slice(0, 2), filters)
  }
}

/** Whether all of a file, suite or test is left out. */
function isLeftOut(place: string[], { rules, selection }: Filters): boolean {
  const touches = (other: string[]) => holds(other, place) || holds(place, other)
  if (selection && !selection.some(touches)) return true
  return rules.some(({ effect, place: outer }) => {
    if (!holds(outer, place)) return false
    const undoes = (rule: Rule) =>
      rule.effect === 'include' && rule.place.length > outer.length && touches(rule.place)
    return effect === 'never' || (effect === 'exclude' && !rules.some(undoes))
  })
}
