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
    const isJson = reporter.constructor.name === 'JsonReporter'
    const all = isJson ? [...(files as unknown[]), failedFile(message)] : files
    return listener?.call(reporter, all, shown, last === 'passed' ? 'failed' : last)
  }
  await Promise.all(reporters.map(tell))
}

/** The JSON reporter takes `success` from the files alone. Vitest 3 gives it tasks, and 4 modules. */
function failedFile(message: string): object {
  const result = { state: 'fail', errors: [runErrorOf(message)] }
  const task = { type: 'suite', mode: 'run', filepath: 'testfilter', tasks: [], result }
  return { ...task, task }
}
