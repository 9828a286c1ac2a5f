import { stripVTControlCharacters } from 'node:util'
import { Expectations } from '#core/commands'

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
  const expectation = { effect: 'failing', error, rule: '', key: '', namesakes: 1 } as const
  const isMet = (message: string): boolean =>
    new Expectations().judge(expectation, { status: 'failed', messages: [message], inHook: false })
      ?.status === 'passed'
  return messages.every(isMet) ? error : undefined
}
