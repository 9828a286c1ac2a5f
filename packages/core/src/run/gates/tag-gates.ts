import { governs } from '../../rules/active-rules.js'
import type { PlacedExpression, Requirement } from '../../config/layer.js'
import { printable } from '../../platform/printable.js'
import { formatPlace } from '../../platform/errors.js'
import type { PossibleTest } from '../../model/scanner.js'
import { evaluateTags } from '../../rules/tags/tag-expression.js'
import type { Gate, Omission } from './gate.js'

/** The gate of a tag expression. */
export function tagGate({ expression, place }: PlacedExpression): Gate {
  const name = printable(`tags: ${expression.text}`)
  const omission: Omission = { by: 'tags', reason: `${name} (${printable(formatPlace(place))})` }
  return {
    by: 'tags',
    describe: () => name,
    forFile({ description: file, tags: fileTags }) {
      const wants = (test: PossibleTest): boolean => {
        const { tags = [], mayHaveMore = true } = fileTags?.ofPossible(test) ?? {}
        return evaluateTags(expression, tags, mayHaveMore) !== false
      }
      return {
        ruledOut: evaluateTags(expression, file.tags, true) === false ? omission : undefined,
        wants: evaluateTags(expression, file.tags) ? undefined : wants,
        omits: ({ description: test }) =>
          evaluateTags(expression, test.tags) ? undefined : omission,
      }
    },
  }
}

/** The gate of `requires`: it leaves out a tag's tests where its condition is false. */
export function requirementGate(
  { tag, expression, place, folder }: Requirement,
  isMet: (project: string | undefined) => boolean,
): Gate {
  const reason = `${tag.text} requires ${expression.text}, which does not hold (${formatPlace(place)})`
  const omission: Omission = { by: 'requires', reason: printable(reason) }
  return {
    by: 'requires',
    describe: () => printable(`requires: ${tag.text}`),
    forFile({ place: { projectRoot }, description: file }) {
      if (!governs(folder, projectRoot) || isMet(file.project)) return undefined
      return {
        ruledOut: evaluateTags(tag, file.tags, true) ? omission : undefined,
        omits: ({ description: test }) => (evaluateTags(tag, test.tags) ? omission : undefined),
      }
    },
  }
}
