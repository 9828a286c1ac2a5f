import { compareText, reasonOf } from '#core/commands'
import { starred } from './varying.js'

/** Of several messages of one test, it shows the first in order, with a star for what varies. */
export function reasonOfAll(failures: readonly { message: string; root: string }[]): string {
  return commonReason([...new Set(failures.map(({ message, root }) => reasonOf(message, root)))])
}

export function commonReason(reasons: readonly string[]): string {
  const [first = '', ...others] = reasons.toSorted(compareText)
  return starred(
    first,
    others.map((other) => [other]),
  )
}
