import { stripVTControlCharacters } from 'node:util'
import { errorHolds } from '#core/commands'

const LONGEST = 120
/** Times, ports, counts and ids have digits; and an absolute path differs between machines. */
const MAY_VARY = /\d|(?:^|[\s'"`(=])(?:~?\/[\w.@]|[A-Za-z]:[\\/]|file:)/

/** Text that each of the messages has now, and is likely to have in every run, on every machine. */
export function stableError(messages: readonly string[]): string | undefined {
  const [line = ''] = stripVTControlCharacters(messages[0] ?? '')
    .trim()
    .split(/[\r\n]/, 1)
  const error = line.trim()
  if (error === '' || error.length > LONGEST || MAY_VARY.test(error)) return undefined
  return messages.every((message) => errorHolds(error, message, '')) ? error : undefined
}
