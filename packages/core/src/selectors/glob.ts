import { createRequire } from 'node:module'
import { starPattern, type Wildcard } from './segment.js'

const require = createRequire(import.meta.url)

const MOST_EXPANSIONS = 1000
const LONGEST_GLOB = 255
const MOST_CHOICES = 256
const MOST_REPEATS = 3
const EXTGLOB = /([?*+@!])\(([^()]*)\)/g
const PLAIN_TOKEN = /\[[^\]]+\]|[^]/gu

/** Most rule files have no braces and no glob beyond `*`, and never pay for loading it. */
function micromatch(): typeof import('micromatch') {
  return require('micromatch') as typeof import('micromatch')
}

export function expandBraces(path: string): string[] {
  if (!path.includes('{')) return [path]
  if (countExpansions(path) > MOST_EXPANSIONS) {
    throw new Error('this path expands to more than the limit of 1,000 brace expansions a rule')
  }
  return micromatch().braces(path, { expand: true, keepQuotes: true, nodupes: true })
}

/** An upper bound, found without expanding. */
function countExpansions(path: string): number {
  const outer: { sum: number; product: number }[] = []
  let group = { sum: 0, product: 1 }
  for (const [token, from, to, step] of path.matchAll(
    /\{([^{},.]+)\.\.([^{},.]+)(?:\.\.([^{},.]+))?\}|[{},]/g,
  )) {
    if (from !== undefined && to !== undefined) {
      const span = Math.abs(Number(to) - Number(from))
      const size = Number.isNaN(span) ? Math.abs(to.charCodeAt(0) - from.charCodeAt(0)) : span
      group.product *= Math.floor(size / Math.max(1, Math.abs(Number(step)) || 1)) + 1
    } else if (token === '{') {
      outer.push(group)
      group = { sum: 0, product: 1 }
    } else if (token === ',' && outer.length > 0) {
      group = { sum: group.sum + group.product, product: 1 }
    } else if (token === '}') {
      const parent = outer.pop()
      if (parent) group = { sum: parent.sum, product: parent.product * (group.sum + group.product) }
    }
  }
  return [group, ...outer].reduce((total, open) => total * (open.sum + open.product), 1)
}

/** Compiles one path segment that holds `*` or `?`. Matching it takes bounded time. */
export function compileGlob(text: string): Wildcard {
  const extended = /[?*+@!]\(/.test(text)
  if (!extended && !/[?[]/.test(text)) return starPattern(text)
  if (text.length > LONGEST_GLOB) {
    throw new Error(`this glob is longer than the limit of ${LONGEST_GLOB} characters a segment`)
  }
  const expression = extended ? extendedGlob(text) : plainGlob(text)
  // Only the text before the first special character is sure to be in every match.
  const pieces = [/^[^*?[(+@!]*/.exec(text)?.[0] ?? '']
  return { text, pieces, matches: (name: string): boolean => expression.test(name) }
}

function plainGlob(text: string): RegExp {
  const pieces = ['']
  for (const [token] of text.matchAll(PLAIN_TOKEN)) {
    if (token === '*') pieces.push('')
    else pieces.push(`${pieces.pop()}${plainToken(token)}`)
  }
  const [first, ...rest] = pieces
  const last = rest.pop()
  // A lookahead and its backreference take the first fit and never give it back.
  const middle = rest.map((piece, index) => `(?=(?<p${index}>[^]*?${piece}))\\k<p${index}>`)
  return new RegExp(`^${first}${middle.join('')}${last === undefined ? '' : `[^]*${last}`}$`)
}

function plainToken(token: string): string {
  if (token === '?') return '(?:[\\ud800-\\udbff][\\udc00-\\udfff]|[^\\ud800-\\udbff])'
  if (token.length < 3) return token.replace(/[$()+.[\\\]^{|}]/, '\\$&')
  const set = micromatch().makeRe(token.replace(/^\[!/, '[^'), { dot: true, windows: false })
  return `(?:${set.source.slice(1, -1)})`
}

/** Extglobs become backtracking expressions, so only those that cannot run away are accepted. */
function extendedGlob(text: string): RegExp {
  const groups = [...text.matchAll(EXTGLOB)].map(([, mark = '', body = '']) => ({
    repeats: '*+'.includes(mark),
    open: '*+!'.includes(mark),
    choices: body.split('|'),
    body,
  }))
  const outside = text.replace(EXTGLOB, '_')
  const stars = [outside, ...groups.map(({ body }) => body)].join('_').match(/\*+/g)?.length ?? 0
  const isRisky =
    /[()|+]/.test(outside) ||
    stars + groups.filter(({ open }) => open).length > MOST_REPEATS ||
    groups.reduce((total, { choices }) => total * (choices.length + 1), 1) > MOST_CHOICES ||
    groups.some(
      ({ repeats, choices, body }) =>
        body.includes('+') ||
        (repeats &&
          (/[*?[]/.test(body) ||
            choices.includes('') ||
            new Set(choices.map((choice) => choice[0])).size < choices.length)),
    )
  if (isRisky) throw new Error('this extglob could take unbounded time to match; use braces')
  return micromatch().makeRe(text, { dot: true, nonegate: true, nobrace: true, windows: false })
}
