import type { CollectedError } from './protocol.js'

/** The cause that a file without tests has in every runner. */
export const NO_TEST_IN_FILE = 'No test found in file'

/** In a recorded message, these start the error's `cause`, and the diff that Vitest keeps apart. */
export const CAUSE_MARK = '\n[cause]: '
export const DIFF_MARK = '\n[diff]:\n'
const MOST_CAUSES = 5

/** What was thrown, or the parts of an `AggregateError`. Runs in browsers too. */
export function thrownParts(thrown: unknown): unknown[] {
  const { name, errors } = Object(thrown) as Record<string, unknown>
  const isAggregate = name === 'AggregateError' && Array.isArray(errors) && errors.length > 0
  return isAggregate && !errors.includes(thrown) ? errors.flatMap(thrownParts) : [thrown]
}

/** One error for each part of what was thrown. Its message goes on with its diff and its causes. */
export function causesOf(thrown: unknown): CollectedError[] {
  return thrownParts(thrown).map((part) => {
    const { stack } = Object(part) as Record<string, unknown>
    const message = wholeMessage(part, MOST_CAUSES)
    return { kind: 'error', message, stack: typeof stack === 'string' ? stack : undefined }
  })
}

/** A recorded message as it was thrown, without its diff and its causes. */
export function ownMessage(message: string): string {
  return message.split(CAUSE_MARK, 1)[0]?.split(DIFF_MARK, 1)[0] ?? ''
}

function wholeMessage(error: unknown, depth: number): string {
  const { name, message, diff, cause } = Object(error) as Record<string, unknown>
  if (typeof message !== 'string') return show(error)
  const [inner] = depth > 0 && cause !== error ? thrownParts(cause) : []
  const isError = typeof inner === 'string' || typeof (inner as Error)?.message === 'string'
  return [
    message || String(name),
    // Node's assertions have a `diff` too, which is the name of a style.
    typeof diff === 'string' && diff.includes('\n') ? DIFF_MARK + diff : '',
    isError ? CAUSE_MARK + wholeMessage(inner, depth - 1) : '',
  ].join('')
}

function show(value: unknown): string {
  try {
    return typeof value === 'object' ? JSON.stringify(value) : String(value as string)
  } catch {
    return 'a value that cannot be printed was thrown'
  }
}

export function teardownText(error: unknown): string {
  return `the global teardown failed: ${causesOf(error)[0]?.message ?? ''}`
}
