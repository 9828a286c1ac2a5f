import type { CollectedError } from './protocol.js'

/** The cause that a file without tests has in every runner. */
export const NO_TEST_IN_FILE = 'No test found in file'

/** What was thrown, or the parts of an `AggregateError`. Runs in browsers too. */
export function thrownParts(thrown: unknown): unknown[] {
  const { name, errors } = Object(thrown) as Record<string, unknown>
  const isAggregate = name === 'AggregateError' && Array.isArray(errors) && errors.length > 0
  return isAggregate && !errors.includes(thrown) ? errors.flatMap(thrownParts) : [thrown]
}

/** One error for each cause of what was thrown. */
export function causesOf(thrown: unknown): CollectedError[] {
  return thrownParts(thrown).map((part) => {
    const { name, message, stack } = Object(part) as Record<string, unknown>
    return {
      kind: 'error',
      message: typeof message === 'string' ? message || String(name) : show(part),
      stack: typeof stack === 'string' ? stack : undefined,
    }
  })
}

function show(value: unknown): string {
  try {
    return typeof value === 'object' ? JSON.stringify(value) : String(value as string)
  } catch {
    return 'a value that cannot be printed was thrown'
  }
}
