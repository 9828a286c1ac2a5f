// Finds the part of a title or a reason that changes from run to run: a seed, a port, a time.
import { compareText, errorHolds, reasonOf } from '#core/commands'

const DATE = String.raw`\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d{4}|(?:[A-Z][a-z]{2},? )?(?:[A-Z][a-z]{2} \d\d?,?|\d\d? [A-Z][a-z]{2}) \d{4}`
const TIME = String.raw`\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?:\s[AP]M)?(?:Z|(?: GMT)?[+-]\d\d:?\d\d(?: \([\w ]+\))?| GMT)?`
const UUID = String.raw`[\da-fA-F]{8}(?:-[\da-fA-F]{4}){3}-[\da-fA-F]{12}`
const NUMBER = String.raw`(?:(?<![\p{L}\p{N}])-)?\d+(?:[.,]\d+)*(?:e[+-]?\d+)?(?![\p{L}\p{N}])`
/** A star stands for a whole token, since the part of it that stayed will change later. */
const TOKEN = new RegExp(
  String.raw`(?:${DATE})(?:(?:T|,? )${TIME})?|${TIME}|${UUID}|${NUMBER}|[\p{L}\p{N}]+|[^]`,
  'gu',
)
/** The words of any assertion, which tell no failure from another. */
const COMMONPLACE =
  /\b(?:expected|received|to|not|be|deeply|strictly|equal(?:ity)?|Object\.is|\w*Error)\b|\bto[A-Z]\w+/g

function looksGenerated(a: string, b: string): boolean {
  if (/^-?[\d.]+$/.test(a) && /^-?[\d.]+$/.test(b)) return true
  if (Math.min(a.length, b.length) >= 4 && /\d/.test(a + b)) return true
  // The ending of a temporary folder.
  return a.length === 6 && b.length === 6 && [a, b].some((each) => /[A-Z].*[A-Z]/.test(each))
}

/**
 * The pieces between the tokens in which some texts differ. Unless the texts are known to be one
 * thing, those tokens must look generated, or there is no answer.
 */
export function stablePieces(texts: readonly string[], isOneThing: boolean): string[] | undefined {
  const [own = [], ...others] = texts.map((text): string[] => text.match(TOKEN) ?? [])
  const varies = own.map(() => false)
  for (const other of others) {
    if (other.length === own.length) {
      for (const [at, token] of other.entries()) {
        if (token === own[at]) continue
        if (!isOneThing && !looksGenerated(token, own[at] ?? '')) return undefined
        varies[at] = true
      }
      continue
    }
    if (!isOneThing) return undefined
    const most = Math.min(own.length, other.length) - 1
    let [start, end] = [0, 0]
    while (start < most && own[start] === other[start]) start++
    while (start + end < most && own.at(-1 - end) === other.at(-1 - end)) end++
    varies.fill(true, start, own.length - end)
  }
  return own
    .map((token, at) => (varies[at] ? '\0' : token))
    .join('')
    .split(/\0+/)
}

/** Of the reasons of one test, the first in order, with a star for what varies. */
export function commonReason(reasons: readonly string[]): string {
  const all = [...new Set(reasons)].toSorted(compareText)
  return (all.length > 1 ? stablePieces(all, false)?.join('*') : undefined) ?? all[0] ?? ''
}

/**
 * The `error` for a rule that must hold for all these messages: their reason, or else its longest
 * telling piece that stayed the same. `earlier` is an `error` that such a test once had.
 */
export function stableError(
  messages: readonly string[],
  root: string,
  earlier?: string,
): string | undefined {
  const all = [...new Set(messages)]
  const reasons = [...new Set(all.map((message) => reasonOf(message, root)))].toSorted(compareText)
  const holds = (error: string): boolean => all.every((message) => errorHolds(error, message, root))
  const pieceOf = (texts: readonly string[], isOneThing: boolean): string | undefined =>
    stablePieces(texts, isOneThing)
      ?.map((piece) => piece.trim())
      .filter((piece) => /\p{L}{3}/u.test(piece.replace(COMMONPLACE, '')))
      .toSorted((a, b) => b.length - a.length)
      .find(holds)
  const sinceEarlier = earlier === undefined ? undefined : pieceOf([...reasons, earlier], false)
  return sinceEarlier ?? (reasons.length === 1 ? reasons[0] : pieceOf(reasons, true))
}
