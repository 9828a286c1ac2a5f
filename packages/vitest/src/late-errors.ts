import type { Vitest } from 'vitest/node'
import { teardownText } from '#core'

/** A coverage threshold or a global teardown fails a run after its end, and only the log says why. */
export function overhearLateErrors(
  { logger, version }: Vitest,
  listener: (message: string) => unknown,
): void {
  const log = logger.error.bind(logger)
  logger.error = (...parts: unknown[]): void => {
    const [text, cause] = parts
    // Vitest 4.1 only prints it.
    if (text === 'error during close' && Number.parseInt(version, 10) >= 5)
      listener(teardownText(cause))
    else if (typeof text === 'string' && text.startsWith('ERROR: ')) listener(text.slice(7))
    log(...parts)
  }
}
