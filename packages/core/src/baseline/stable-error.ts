import { stripVTControlCharacters } from 'node:util'

const LONGEST = 120
/** Times, ports, counts and ids have digits; and an absolute path differs between machines. */
const MAY_VARY = /\d|(?:^|[\s'"`(=])(?:~?\/[\w.@]|[A-Za-z]:[\\/]|file:)/

/** Text that each of the messages has now, and is likely to have in every run, on every machine. */
export function stableError(messages: readonly string[]): string | undefined {
  const [line, other] = new Set(
    messages.map((message) =>
      stripVTControlCharacters(message)
        .trim()
        .split(/[\r\n]/, 1)[0]
        ?.trim(),
    ),
  )
  const isStable = line && other === undefined && line.length <= LONGEST && !MAY_VARY.test(line)
  // The colours that a runner adds on a terminal are all that is taken out before comparing.
  return isStable && !/\p{Cc}/u.test(line) ? line : undefined
}
