import type { TestError } from 'vitest'
import { causesOf, ownMessage, thrownParts } from '#core/worker'

/** Reporters tell errors apart by their stacks, so even one with no frame needs a stack. */
export function errorOf(message: string): TestError {
  return { name: 'Error', message, stack: `Error: ${message}` }
}

/** Errors as they can travel to the reporters. */
export function serialize(thrown: unknown): TestError[] {
  try {
    // Browser mode wraps whatever a file throws.
    const { message, cause } = Object(thrown) as Record<string, unknown>
    const isWrapper =
      cause !== undefined &&
      typeof message === 'string' &&
      message.startsWith('Failed to import test file ')
    return thrownParts(isWrapper ? cause : thrown).map((part) => plainError(part, 0))
  } catch {
    return [errorOf('a value that cannot be read was thrown')]
  }
}

function plainError(error: unknown, depth: number): TestError {
  const { message = '', stack } = causesOf(error)[0] ?? {}
  if (typeof error !== 'object' || error === null) return errorOf(message)
  const { name, cause } = error as Partial<Error>
  const details = Object.entries(error).filter(([, value]) =>
    ['string', 'number', 'boolean'].includes(typeof value),
  )
  const rest = cause !== undefined && depth < 5 ? { cause: plainError(cause, depth + 1) } : {}
  return {
    ...Object.fromEntries(details),
    name: typeof name === 'string' ? name : 'Error',
    message: ownMessage(message),
    stack: stack || errorOf(message).stack,
    ...rest,
  }
}
