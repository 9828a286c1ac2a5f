import fc from 'fast-check'
import { expect, test } from 'vitest'
import { TextError } from '../../src/platform/errors.js'
import { evaluate } from '../../src/rules/expressions/evaluate.js'
import { parseExpression, type ExpressionNode } from '../../src/rules/expressions/parse.js'
import { law, textOf } from '../support/fuzz.js'

function print(node: ExpressionNode): string {
  if (node.op === 'not') return `!${print(node.operand)}`
  if (node.op === 'term')
    return node.comparison ? `${node.name}${node.comparison}"${node.value}"` : node.name
  return `(${node.operands.map(print).join(` ${node.op} `)})`
}

test.each([
  ['a | b & !c', '(a or (b and !c))'],
  ['a&&b||c', '((a and b) or c)'],
  ['NOT(a Or b) and\nc', '(!(a or b) and c)'],
  ['note | order | android', '(note or order or android)'],
  ['node >= 22&x==y', '(node>="22" and x="y")'],
  ['env.A!="b & \\"c"', 'env.A!="b & "c"'],
  ['(any())|!none()', '(any() or !none())'],
])('%j reads as %s', (text, expected) => {
  expect(print(parseExpression(text).root)).toBe(expected)
})

test.each([
  ['', 'expected a name', 0],
  ['a &', 'expected a name', 3],
  ['a & | b', 'expected a name', 4],
  ['(a', 'expected )', 2],
  ['a)', 'closes nothing', 1],
  ['a b', 'expected an operator', 2],
  ['a, b', 'unexpected ,', 1],
  ['a="b', 'unexpected =', 1],
])('%j: %s', (text, message, start) => {
  expect(() => parseExpression(text)).toThrow(
    expect.objectContaining({ message: expect.stringContaining(message), start }),
  )
})

test('an expression may have 100 levels, and any length', () => {
  const nested = (levels: number) => `${'('.repeat(levels)}a${')'.repeat(levels)}`
  expect(print(parseExpression(nested(100)).root)).toBe('a')
  expect(() => parseExpression(nested(101))).toThrow('limit of 100 levels')
  expect(evaluate(parseExpression(`${'a&'.repeat(20_000)}a`).root, () => true)).toBe(true)
})

const pieces = ['a', ' ', '!', '&', '|', '(', ')', '=', '<', '"', '\\', ',', 'not', ' or ', 'any()']

law('any text gives an expression or a located error', [textOf(pieces, 10)], (text) => {
  let expression
  try {
    expression = parseExpression(text)
  } catch (error) {
    if (!(error instanceof TextError)) throw error
    expect(error.start).toBeLessThan(error.end)
    expect(error.start).toBeLessThanOrEqual(text.length)
    return
  }
  expect(expression.terms).not.toEqual([])
  for (const { name, start, end } of expression.terms) {
    expect(text.slice(start, end).normalize()).toContain(name)
  }
})

/** Each formula beside its truth table over three names, one bit a row. */
const { formula } = fc.letrec<{ formula: [string, number] }>((tie) => ({
  formula: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom<[string, number]>(['a', 0b10101010], ['b', 0b11001100], ['c', 0b11110000]),
    fc
      .tuple(fc.constantFrom('!', 'not '), tie('formula'))
      .map(([sign, [text, table]]): [string, number] => [sign + text, ~table]),
    fc
      .tuple(tie('formula'), fc.constantFrom('&', '&&', ' and ', '|', '||', ' or '), tie('formula'))
      .map(([[left, a], sign, [right, b]]): [string, number] => [
        `(${left}${sign}${right})`,
        /&|and/.test(sign) ? a & b : a | b,
      ]),
  ),
}))

law(
  'a value follows the truth table, and is never wrong when a term is unknown',
  [formula, fc.nat(7)],
  ([text, table], row) => {
    const { root } = parseExpression(text)
    const expected = Boolean((table >> row) & 1)
    const truthOf = (name: string) => Boolean((row >> 'abc'.indexOf(name)) & 1)
    expect(evaluate(root, ({ name }) => truthOf(name))).toBe(expected)
    expect(evaluate(root, ({ name }) => (name === 'a' ? undefined : truthOf(name)))).not.toBe(
      !expected,
    )
  },
)
