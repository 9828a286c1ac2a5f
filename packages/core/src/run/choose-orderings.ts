import { builtInOrder } from './built-in-orders.js'
import type { NamedOrdering } from '../model/ordering.js'
import type { Policy } from './policy.js'

/** The config's order and then the job's, for each level that the runner does not shuffle. */
export function chooseOrderings({
  context,
  job,
  settings,
  record,
  notes,
}: Pick<Policy, 'context' | 'job' | 'settings' | 'record' | 'notes'>): Pick<
  Policy,
  'orderings' | 'seed'
> {
  const fresh = String(Math.floor(Math.random() * 2 ** 31))
  let seed: string | undefined
  const choose = (level: 'files' | 'tests'): NamedOrdering[] => {
    const choices = [settings.order[level] ?? [], job.orderings ?? []].flat()
    if (choices.length > 0 && context.shuffles?.[level]) {
      notes.add(`the runner shuffles the ${level}, so "order" does not apply to them`)
      return []
    }
    return choices.map((name) => {
      if (typeof name !== 'string') return name
      if (name.startsWith('random')) seed ??= name.slice('random:'.length) || fresh
      if (name === 'random') seed = fresh
      return {
        name,
        ordering: builtInOrder(name, { seed: fresh, record, selection: settings.selection ?? [] }),
      }
    })
  }
  const orderings = { files: choose('files'), tests: choose('tests') }
  return { orderings, seed }
}
