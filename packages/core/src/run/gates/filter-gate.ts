import { posix } from 'node:path'
import type { NamedFilter } from '../../config/settings.js'
import { Description } from '../../model/description.js'
import { cached } from '../../platform/collections.js'
import { printable } from '../../platform/printable.js'
import { messageOf, TestFilterError } from '../../platform/errors.js'
import { ask } from '../../model/filter.js'
import { governs } from '../../rules/active-rules.js'
import type { Gate, Omission } from './gate.js'

/** Its answers throw a `TestFilterError` that names the filter and the node. */
export function filterGate({ filter, name, folder }: NamedFilter): Gate {
  const text = printable(filter.describe())
  const reason = name === undefined ? text : `${text} (${printable(name)})`
  const omission: Omission = { by: 'filter', reason }
  const answer = (method: Parameters<typeof ask>[1], node: Description): boolean => {
    try {
      return ask(filter, method, folder === undefined ? node : seenFrom(folder, node))
    } catch (error) {
      const message = `the filter ${reason} threw in ${method} on ${node.selector}: ${messageOf(error)}`
      throw new TestFilterError(message, { cause: error })
    }
  }
  const suites = new WeakMap<Description, boolean>()
  const mayContain = (suite: Description): boolean =>
    cached(suites, suite, () => answer('mayContain', suite))
  return {
    by: 'filter',
    describe: () => text,
    forFile({ place, description: file }) {
      if (!governs(folder, place.projectRoot)) return undefined
      return {
        ruledOut: answer('mayContain', file) ? undefined : omission,
        omits: ({ description, around }) =>
          around.slice(1).every(mayContain) && answer('shouldRun', description)
            ? undefined
            : omission,
        suppresses: ({ description }) => (answer('suppresses', description) ? omission : undefined),
      }
    },
  }
}

/** A project's own filter sees the paths that it would see in a run from that project. */
function seenFrom(folder: string, node: Description): Description {
  const { kind, titles, tags, project, cause = '' } = node
  const path = posix.relative(folder, node.path)
  const details = { tags, project, children: node.children.map((child) => seenFrom(folder, child)) }
  if (kind === 'error') return Description.error(path, titles.slice(0, -1), cause, details)
  return kind === 'test' || kind === 'suite'
    ? Description[kind](path, titles, details)
    : Description.file(path, details)
}
