import type { CollectedError } from '../run/protocol.js'

/** The cause that a file without tests has in every runner. */
export const NO_TEST_IN_FILE = 'No test found in file'

/** One error for each cause of what was thrown. Runs in browsers too. */
export function causesOf(thrown: unknown): CollectedError[] {
  const { name, message, stack, errors } = Object(thrown) as Record<string, unknown>
  if (name === 'AggregateError' && Array.isArray(errors) && errors.length > 0) {
    return errors.flatMap((error: unknown) => (error === thrown ? [] : causesOf(error)))
  }
  return [
    {
      kind: 'error',
      message: typeof message === 'string' ? message || String(name) : show(thrown),
      stack: typeof stack === 'string' ? stack : undefined,
    },
  ]
}

function show(value: unknown): string {
  try {
    return typeof value === 'object' ? JSON.stringify(value) : String(value as string)
  } catch {
    return 'a value that cannot be printed was thrown'
  }
}
