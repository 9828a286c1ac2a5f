import type { AssertionResult, TestResult } from '@jest/test-result'
import type { Config } from '@jest/types'
import type { CollectedError, CollectedSuite, NodeVerdict } from '#core'
import { jestModule } from './internals.js'
import type { AnnotatedAssertion } from './worker/hooks.js'

interface MessageUtil {
  formatResultsErrors(
    results: AssertionResult[],
    config: Config.ProjectConfig,
    options: Config.GlobalConfig,
    file: string,
  ): string | null
}

/** A test for each initialization error. They join the result afterwards, so `-t` cannot hide them. */
export function errorAssertions(
  suite: CollectedSuite,
  { children = [] }: NodeVerdict,
  above: string[] = [],
): AnnotatedAssertion[] {
  return children.flatMap((verdict) => {
    const node = suite.children[verdict.index]
    if (node?.kind === 'suite') return errorAssertions(node, verdict, [...above, node.title])
    if (node?.kind !== 'error') return []
    return assertionOf(above, verdict.title ?? '', verdict.skip === undefined ? node : undefined)
  })
}

function assertionOf(
  ancestorTitles: string[],
  title: string,
  error?: CollectedError,
): AnnotatedAssertion {
  const { message = '', stack = '' } = error ?? {}
  const text = stack.includes(message)
    ? stack
    : `${message}\n${stack.replace(/^(?!\s+at ).*\n?/gm, '')}`
  return {
    ancestorTitles,
    title,
    fullName: [...ancestorTitles, title].join(' '),
    status: error ? 'failed' : 'pending',
    duration: 0,
    invocations: 1,
    location: null,
    numPassingAsserts: 0,
    retryReasons: [],
    failureMessages: error ? [text] : [],
    failureDetails: error ? [{ message, stack }] : [],
    testfilter: error && { message },
  }
}

/** A file's result, with a failing test for each of its load errors. */
export function withAssertions(
  result: TestResult,
  errors: readonly AssertionResult[],
  config: Config.ProjectConfig,
  globalConfig: Config.GlobalConfig,
): TestResult {
  // Jest fails a file without tests, which is what remains of one whose only suite is ruled out and broken.
  const added =
    errors.length + result.testResults.length > 0
      ? [...errors]
      : [assertionOf([], 'no test is left in this file')]
  if (added.length === 0) return result
  const failed = added.filter(({ status }) => status === 'failed')
  const text = jestModule<MessageUtil>('jest-message-util').formatResultsErrors(
    failed,
    config,
    globalConfig,
    result.testFilePath,
  )
  const testResults = [...result.testResults, ...added]
  const numPendingTests = result.numPendingTests + added.length - failed.length
  return {
    ...result,
    testResults,
    numPendingTests,
    numFailingTests: result.numFailingTests + failed.length,
    skipped: numPendingTests === testResults.length && !result.testExecError,
    failureMessage: [result.failureMessage, text].filter(Boolean).join('\n') || null,
  }
}
