// A doubt is a reason why the scan cannot tell what a file declares, and so must load it.
import type { Doubt } from '#core'

/** Thrown at the first thing that may declare a test in a way that the scan cannot follow. */
export class DoubtError extends Error {
  /** Where the cause is in the module's source, if that is known. */
  readonly offset: number | undefined

  constructor(message: string, at?: { readonly start: number }) {
    super(message)
    this.offset = at?.start
  }
}

/** Turns any error into a doubt, so that a bug in the scan costs time and never a test. */
export function doubtFrom(error: unknown, file: string, source = ''): Doubt {
  if (!(error instanceof DoubtError)) return { file, text: `cannot be scanned (${String(error)})` }
  if (error.offset === undefined) return { file, text: error.message }
  return { file, line: source.slice(0, error.offset).split('\n').length, text: error.message }
}

/** The result of `read`, or `undefined` if it throws a `DoubtError`. */
export function unlessDoubt<T>(read: () => T): T | undefined {
  try {
    return read()
  } catch (error) {
    if (error instanceof DoubtError) return undefined
    throw error
  }
}

/** Tells a doubt from the result that was asked for. */
export function isDoubt(value: object): value is Doubt {
  return 'text' in value
}
