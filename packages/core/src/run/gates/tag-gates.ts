import { holds, type Facts } from '../../rules/condition.js'
import type { PlacedExpression, Requirement } from '../../config/layer.js'
import { printable } from '../../platform/printable.js'
import { formatPlace } from '../../platform/problem.js'
import type { PossibleTest } from '../../model/scanner.js'
import { evaluateTags } from '../../rules/tags/tag-expression.js'
import type { Gate, Omission } from './gate.js'

export function tagGate({ expression, place }: PlacedExpression): Gate {
  const name = printable(`tags: ${expression.text}`)
  const omission: Omission = { by: 'tags', reason: `${name} (${printable(formatPlace(place))})` }
  return {
    describe: () => name,
    forFile(file, fileTags) {
      const wants = (test: PossibleTest): boolean => {
        const { tags = [], mayHaveMore = true } = fileTags?.ofPossible(test) ?? {}
        return evaluateTags(expression, tags, mayHaveMore) !== false
      }
      return {
        ruledOut: evaluateTags(expression, file.tags, true) === false ? omission : undefined,
        wants: evaluateTags(expression, file.tags) ? undefined : wants,
        omits: (test) => (evaluateTags(expression, test.tags) ? undefined : omission),
      }
    },
  }
}

export function requirementGate(
  { tag, expression, place }: Requirement,
  facts: Omit<Facts, 'project'>,
): Gate {
  const reason = `${tag.text} requires ${expression.text}, which does not hold (${formatPlace(place)})`
  const omission: Omission = { by: 'requires', reason: printable(reason) }
  return {
    describe: () => printable(`requires: ${tag.text}`),
    forFile(file) {
      if (holds(expression, { ...facts, project: file.project })) return undefined
      return {
        ruledOut: evaluateTags(tag, file.tags, true) ? omission : undefined,
        omits: (test) => (evaluateTags(tag, test.tags) ? omission : undefined),
      }
    },
  }
}
