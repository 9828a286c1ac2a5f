import { pathToFileURL } from 'node:url'
import type { Place } from '../../platform/errors.js'
import { LINE_END } from '../../platform/text.js'
import { locator } from './document.js'

/** Where in a script the fault lies that kept it from loading, if that can be told. */
export async function placeOfFault(
  error: unknown,
  file: string,
  text: string,
  origin: Place,
): Promise<Place | undefined> {
  // Node gives no position for a syntax error in an ES module.
  const label = await import('oxc-parser').then(
    ({ parseSync }) => parseSync(file, text).errors[0]?.labels[0],
    // Without its binary for this platform, the error is still told, though perhaps with no line.
    () => undefined,
  )
  if (label) return locator(text, origin)(label.start, label.end)

  const stack = String((error as Error | undefined)?.stack)
  const frame = stack.replaceAll(pathToFileURL(file).href, file).split(file)[1]
  const [, line, column] = /^(?:\?revision=\d+)?:(\d+)(?::(\d+))?/.exec(frame ?? '') ?? []
  const lineText = text.split(LINE_END)[Number(line) - 1]
  if (lineText === undefined) return undefined
  return { ...origin, line: Number(line), column: Number(column ?? 1), lineText }
}
