import { lineEndOf, linesAround, type Span, type Splice } from './splice.js'

/** A rule that has whole lines to itself. */
export interface RuleLines extends Span {
  readonly reason: string | undefined
}

/** A comment that tells an editor what to do is no rule's reason. */
const COMMENT = /^\s*#(?!\s*(?:yaml-language-server|vim):)/

/**
 * Takes out the lines of rules, given in order. A comment above one goes with it if it is its
 * reason. It stays if a rule without a reason follows at once, since it may speak of both; and a
 * comment that stays gets a blank line, where it would otherwise become the next rule's reason.
 * `following` tells whether a rule starts at an offset, and whether that one has a reason.
 */
export function removeLines(
  text: string,
  rules: readonly RuleLines[],
  following: (offset: number) => { readonly reason?: string } | undefined,
): Splice[] {
  const splices: Splice[] = []
  let end = text.length
  let last: Splice | undefined
  for (const rule of rules.toReversed()) {
    // What will follow once the rules further down are gone.
    if (last?.start !== rule.end || last.text) end = rule.end
    const next = following(end)
    const start = commentAbove(text, rule.start)
    const isReason = squashed(text.slice(start, rule.start)) === squashed(rule.reason ?? '')
    const isShared = next !== undefined && next.reason === undefined
    if (start === rule.start || (isReason && !isShared)) last = { start, end: rule.end }
    else {
      const needsGap = isShared || COMMENT.test(lineAt(text, end))
      last = { start: rule.start, end: rule.end, text: needsGap ? lineEndOf(text) : '' }
    }
    splices.push(last)
  }
  return splices
}

/** Where the comment lines directly above the line at `offset` start. */
function commentAbove(text: string, offset: number): number {
  let start = offset
  while (start > 0) {
    const end = start - (text.startsWith('\r\n', start - 2) ? 2 : 1)
    const above = linesAround(text, { start: end, end }).start
    if (!COMMENT.test(text.slice(above, end))) break
    start = above
  }
  return start
}

function lineAt(text: string, start: number): string {
  return text.slice(start, linesAround(text, { start, end: start }).end)
}

function squashed(comment: string): string {
  return comment.replace(/[\s#]/g, '')
}
