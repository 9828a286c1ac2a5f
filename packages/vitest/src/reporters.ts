// Tells Vitest's reporters, and so editors and other hosts, that we have failed a run.
import type { Reporter, SerializedError } from 'vitest/node'

/** Vitest 3 has both. Each has the run's errors as its second parameter. */
export const END_EVENTS: ReadonlySet<string> = new Set(['onTestRunEnd', 'onFinished'])

export function runErrorOf(message: string): SerializedError {
  return { name: 'TestFilterError', message, stack: `TestFilterError: ${message}`, stacks: [] }
}

export async function reportFailedEnd(
  reporters: readonly Reporter[],
  event: string,
  [files, errors, last]: unknown[],
  message: string,
): Promise<void> {
  const withOurs = [...(errors as unknown[]), runErrorOf(message)]
  const tell = (reporter: Reporter): unknown => {
    const listener = Reflect.get(reporter, event) as ((...all: unknown[]) => unknown) | undefined
    // In a terminal, we print the message ourselves, with no banner about unhandled errors.
    const shown = 'reportSummary' in reporter ? errors : withOurs
    const call = (): unknown =>
      listener?.call(reporter, files, shown, last === 'passed' ? 'failed' : last)
    return reporter.constructor.name === 'JsonReporter' ? withoutSuccess(call) : call()
  }
  await Promise.all(reporters.map(tell))
}

/** The JSON reporter takes `success` from the tests alone, and has its text before it first waits. */
function withoutSuccess(report: () => unknown): unknown {
  const { stringify } = JSON
  JSON.stringify = (value: unknown, ...rest: []): string =>
    stringify(
      'testResults' in Object(value) ? { ...(value as object), success: false } : value,
      ...rest,
    )
  try {
    return report()
  } finally {
    JSON.stringify = stringify
  }
}
