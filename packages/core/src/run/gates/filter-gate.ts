import type { NamedFilter } from '../../config/settings.js'
import type { Description } from '../../model/description.js'
import { printable } from '../../platform/printable.js'
import { messageOf, TestFilterError } from '../../platform/problem.js'
import { ask } from '../../model/filter.js'
import type { Gate, Omission } from './gate.js'

/** Its answers throw a `TestFilterError` that names the filter and the node. */
export function filterGate({ filter, name }: NamedFilter): Gate {
  const text = printable(filter.describe())
  const reason = name === undefined ? text : `${text} (${printable(name)})`
  const omission: Omission = { by: 'filter', reason }
  const answer = (method: Parameters<typeof ask>[1], node: Description): boolean => {
    try {
      return ask(filter, method, node)
    } catch (error) {
      const message = `the filter ${reason} threw in ${method} on ${node.selector}: ${messageOf(error)}`
      throw new TestFilterError(message, { cause: error })
    }
  }
  const suites = new WeakMap<Description, boolean>()
  const mayContain = (suite: Description): boolean => {
    if (!suites.has(suite)) suites.set(suite, answer('mayContain', suite))
    return suites.get(suite) === true
  }
  return {
    describe: () => text,
    forFile: (file) => ({
      ruledOut: answer('mayContain', file) ? undefined : omission,
      omits: (test, around) =>
        around.every(mayContain) && answer('shouldRun', test) ? undefined : omission,
      suppresses: (error) => (answer('suppresses', error) ? omission : undefined),
    }),
  }
}
