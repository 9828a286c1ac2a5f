import { TextError } from '../../platform/errors.js'

export type Comparison = '=' | '!=' | '<' | '<=' | '>' | '>='

/** `name`, `name()`, or a comparison such as `node>=22`. */
export interface Term {
  readonly op: 'term'
  readonly name: string
  readonly comparison?: Comparison
  readonly value?: string
  readonly start: number
  readonly end: number
}

export type ExpressionNode =
  | Term
  | { readonly op: 'not'; readonly operand: ExpressionNode }
  | { readonly op: 'and' | 'or'; readonly operands: readonly ExpressionNode[] }

export interface Expression {
  readonly text: string
  readonly root: ExpressionNode
  readonly terms: readonly Term[]
}

type Operator = 'not' | 'and' | 'or' | '(' | ')'
type Token = Term | { readonly op: Operator; start: number; end: number }

const DEEPEST = 100
const OPERATOR = /&&?|\|\|?|[!()]|(?:not|and|or)(?![^\s!()&|])/iy
const SIGNS: Readonly<Record<string, string>> = { '!': 'not', '&': 'and', '|': 'or' }
const TERM =
  /((?:any|none)\(\)|[^\s()&|!<>=",]+)(?:\s*([<>!=]=|[<>=])\s*("(?:[^"\\]|\\.)*"|[^\s()&|!<>=",]+))?/y

function tokenize(text: string): Token[] {
  const tokens: Token[] = []
  for (let start = 0; start < text.length; start++) {
    if (/\s/.test(text.charAt(start))) continue
    OPERATOR.lastIndex = TERM.lastIndex = start
    const written = OPERATOR.exec(text)?.[0].toLowerCase()
    const op = (SIGNS[text.charAt(start)] ?? written) as Operator | undefined
    const token = op ? { op, start, end: OPERATOR.lastIndex } : readTerm(text, start)
    tokens.push(token)
    start = token.end - 1
  }
  return tokens
}

function readTerm(text: string, start: number): Term {
  const [, name, sign, written] = TERM.exec(text) ?? []
  if (name === undefined) {
    const fix = text[start] === ',' ? 'write | for "or", and & for "and"' : undefined
    throw new TextError(`unexpected ${text[start]} in an expression`, start, start + 1, fix)
  }
  const end = TERM.lastIndex
  const comparison = (sign === '==' ? '=' : sign) as Comparison | undefined
  const value = written?.startsWith('"') ? written.slice(1, -1).replace(/\\(.)/g, '$1') : written
  return { op: 'term', name: name.normalize(), comparison, value: value?.normalize(), start, end }
}

/** Parses a condition or a tag expression, but checks no term. `!` binds tightest, then `&`, then `|`. */
export function parseExpression(text: string): Expression {
  const tokens = tokenize(text)
  let position = 0

  function fail(message: string, fix?: string): never {
    const { start, end } = tokens[position] ?? { start: text.length, end: text.length + 1 }
    throw new TextError(message, start, end, fix)
  }

  function accept(op: Token['op']): boolean {
    if (tokens[position]?.op !== op) return false
    position++
    return true
  }

  function series(op: 'and' | 'or', depth: number): ExpressionNode {
    const next = (): ExpressionNode => (op === 'or' ? series('and', depth) : operand(depth))
    const first = next()
    const operands = [first]
    while (accept(op)) operands.push(next())
    return operands.length === 1 ? first : { op, operands }
  }

  function operand(depth: number): ExpressionNode {
    if (depth > DEEPEST) fail(`this expression is deeper than the limit of ${DEEPEST} levels`)
    if (accept('not')) return { op: 'not', operand: operand(depth + 1) }
    if (accept('(')) {
      const inner = series('or', depth + 1)
      return accept(')') ? inner : fail('expected ) in an expression')
    }
    const token = tokens[position]
    if (token?.op !== 'term') return fail('expected a name in an expression')
    position++
    return token
  }

  const root = series('or', 0)
  if (tokens[position]?.op === ')') fail('this ) closes nothing')
  if (position < tokens.length)
    fail('expected an operator in an expression', 'join terms with & or |')
  return { text, root, terms: tokens.filter((token) => token.op === 'term') }
}
