import { TextError } from '../../platform/errors.js'
import { evaluate, not, type Truth } from '../expressions/evaluate.js'
import { parseExpression, type Expression, type Term } from '../expressions/parse.js'
import { matchesPieces } from '../../model/selectors/segment.js'

export function parseTagExpression(text: string): Expression {
  const expression = parseExpression(text)
  for (const { comparison, start, end } of expression.terms) {
    if (comparison === undefined || comparison === '=' || comparison === '!=') continue
    throw new TextError(`tags cannot be compared with ${comparison}`, start, end, 'use name=value')
  }
  return expression
}

/** Whether tags satisfy an expression. With `mayHaveMore`, an absent tag is unknown, not false. */
export function evaluateTags(
  { root }: Expression,
  tags: readonly string[],
  mayHaveMore: boolean = false,
): Truth {
  return evaluate(root, (term) => {
    const isAny = term.name === 'any()' || term.name === 'none()'
    const found = isAny ? tags.length > 0 : tags.some((tag) => matchesTag(term, tag))
    const truth = found || (mayHaveMore ? undefined : false)
    return term.name === 'none()' || term.comparison === '!=' ? not(truth) : truth
  })
}

/** `device` matches the tags `device` and `device=tablet`. */
function matchesTag({ name, value }: Term, tag: string): boolean {
  const equals = tag.indexOf('=')
  const tagName = equals < 0 ? tag : tag.slice(0, equals)
  if (!matchesPieces(name.replace(/^@/, '').split('*'), tagName)) return false
  return (
    value === undefined || (equals >= 0 && matchesPieces(value.split('*'), tag.slice(equals + 1)))
  )
}
