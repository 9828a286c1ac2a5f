const MOST_EXPANSIONS = 1000
const MOST_CHARACTERS = 1024 * 1024
const TOKEN = /\{(?:(-?\d+)\.\.(-?\d+)|([a-z])\.\.([a-z]))(?:\.\.-?(\d+))?\}|[{},]|[^{},]+/gi

/** A group that is being read: its finished choices, and the expansions of the last so far. */
interface Group {
  earlier: string[]
  last: string[]
}

/**
 * Expands `{a,b}` and `{1..9}` as micromatch does. Its own expander is not used: it reads quotes,
 * `$` and brackets as a shell would, though they are common in file names, and it drops U+00A0.
 */
export function expandBraces(path: string): string[] {
  if (!path.includes('{')) return [path]
  const tokens = [...path.matchAll(TOKEN)]
  const unclosed = unclosedBraces(tokens)
  const outer: Group[] = []
  let group: Group = { earlier: [], last: [''] }
  for (const token of tokens) {
    const [text] = token
    const parent = outer.at(-1)
    if (text === '{' && !unclosed.has(token)) {
      outer.push(group)
      group = { earlier: [], last: [''] }
    } else if (text === ',' && parent) {
      group = { earlier: [...group.earlier, ...group.last], last: [''] }
      refuseExcess(group.earlier.length, lengthOf(group.earlier))
    } else if (text === '}' && parent) {
      const { earlier, last } = group
      const choices = earlier.length > 0 ? [...earlier, ...last] : last.map((one) => `{${one}}`)
      group = { earlier: parent.earlier, last: combine(parent.last, choices) }
      outer.pop()
    } else {
      group.last = combine(group.last, rangeOf(token) ?? [text])
    }
  }
  return [...new Set(group.last)]
}

function unclosedBraces(tokens: readonly RegExpMatchArray[]): Set<RegExpMatchArray> {
  const open: RegExpMatchArray[] = []
  for (const token of tokens) {
    if (token[0] === '{') open.push(token)
    else if (token[0] === '}') open.pop()
  }
  return new Set(open)
}

function rangeOf(token: RegExpMatchArray): string[] | undefined {
  const [, from = '', to = '', fromLetter, toLetter, writtenStep] = token
  if (from === '' && fromLetter === undefined) return undefined
  const first = fromLetter?.charCodeAt(0) ?? Number(from)
  const last = toLetter?.charCodeAt(0) ?? Number(to)
  const step = Number(writtenStep) || 1
  const length = Math.floor(Math.abs(last - first) / step) + 1
  const isPadded = /^-?0\d/.test(from) || /^-?0\d/.test(to)
  const width = isPadded ? Math.max(from.length, to.length) : 0
  refuseExcess(length, length * width)
  return Array.from({ length }, (_, index) => {
    const value = first + Math.sign(last - first) * step * index
    if (fromLetter !== undefined) return String.fromCharCode(value)
    const sign = value < 0 ? '-' : ''
    return sign + String(Math.abs(value)).padStart(width - sign.length, '0')
  })
}

function combine(heads: readonly string[], tails: readonly string[]): string[] {
  const characters = lengthOf(heads) * tails.length + lengthOf(tails) * heads.length
  refuseExcess(heads.length * tails.length, characters)
  return heads.flatMap((head) => tails.map((tail) => head + tail))
}

function lengthOf(texts: readonly string[]): number {
  return texts.reduce((total, text) => total + text.length, 0)
}

/** Called before the expansions are made. A range of numbers too large to hold counts NaN. */
function refuseExcess(count: number, characters: number): void {
  if (Number.isNaN(count) || count > MOST_EXPANSIONS) {
    throw new Error('this path expands to more than the limit of 1,000 brace expansions a rule')
  }
  if (characters > MOST_CHARACTERS) {
    throw new Error('this path expands to more than the limit of 1 MiB of brace expansions a rule')
  }
}
