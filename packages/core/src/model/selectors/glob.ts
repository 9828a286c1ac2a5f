// Matches one name of a path against a glob, in bounded time.
import { createRequire } from 'node:module'
import { cached } from '../../platform/collections.js'

const require = createRequire(import.meta.url)

/** No file system allows a longer name. */
const LONGEST_NAME = 255
const MOST_CHOICES = 256
const MOST_REPEATS = 3
const EXTGLOB = /([?*+@!])\(([^()]*)\)/g
/** micromatch reads `(a|b)` as `@(a|b)`. Parentheses without a bar stay literal, as in `(shop)*`. */
const ALTERNATION = /(?<![?*+@!])\([^()|]*\|[^()]*\)/g
const PLAIN_TOKEN = /\[[!^]?(?:\[:[a-z]+:\]|[^])(?:\[:[a-z]+:\]|[^\]])*\]|\*+|[^]/gu

/** The offsets in `name` at which one token of a glob can end, given those at which it can start. */
type Step = (name: string, starts: readonly number[]) => number[]

/** Only sets and extglobs use micromatch: its matcher alone takes 7 ms to load, and can backtrack. */
function expressionOf(glob: string): RegExp {
  const micromatch = require('micromatch') as typeof import('micromatch')
  const options = { dot: true, nonegate: true, nobrace: true, posix: true, windows: false }
  return micromatch.makeRe(glob, options)
}

const matchers = new Map<string, (name: string) => boolean>()

/** Compiles one segment of a path, once. Throws for one that could take too long to match. */
export function globMatcher(text: string): (name: string) => boolean {
  return cached(matchers, text, () => {
    if (text.length > LONGEST_NAME) {
      throw new Error(`this glob is longer than the limit of ${LONGEST_NAME} characters a segment`)
    }
    const glob = text.replace(ALTERNATION, '@$&')
    const matches = /[?*+@!]\(.*\)/s.test(glob) ? extendedGlob(glob) : plainGlob(glob)
    return (name) => name.length <= LONGEST_NAME && matches(name)
  })
}

/** Follows every way to match at once, so it never backtracks. */
function plainGlob(text: string): (name: string) => boolean {
  const steps = (text.match(PLAIN_TOKEN) ?? []).map(stepOf)
  return (name) => {
    let offsets = [0]
    for (const step of steps) {
      offsets = step(name, offsets)
      if (offsets.length === 0) return false
    }
    return offsets.includes(name.length)
  }
}

function stepOf(token: string): Step {
  if (token.startsWith('*')) {
    return (name, starts) => {
      const first = Math.min(...starts)
      return Array.from({ length: name.length - first + 1 }, (_, index) => first + index)
    }
  }
  // As in micromatch, `[id]` is one character of the set, or else those very four.
  const set = token.length > 2 ? expressionOf(token) : undefined
  return (name, starts) => {
    const ends = new Set<number>()
    for (const start of starts) {
      if (name.startsWith(token, start)) ends.add(start + token.length)
      const point = name.codePointAt(start)
      if (point !== undefined && (token === '?' || set?.test(name.charAt(start)))) {
        ends.add(start + (point > 0xffff ? 2 : 1))
      }
    }
    return [...ends]
  }
}

/** Extglobs become backtracking expressions, so only those with bounded time are accepted. */
function extendedGlob(text: string): (name: string) => boolean {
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
        body.includes('+') || (repeats && (/[*?["]/.test(body) || isAmbiguous(choices))),
    )
  if (isRisky) throw new Error('this extglob could take unbounded time to match; use braces')
  const expression = expressionOf(text)
  return (name) => expression.test(name)
}

/** Unless one choice starts another, a run of them can be read in only one way. */
function isAmbiguous(choices: readonly string[]): boolean {
  return choices.some(
    (choice, index) =>
      choice === '' || choices.some((other, at) => at !== index && other.startsWith(choice)),
  )
}
