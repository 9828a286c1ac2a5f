// Turns Vitest's tasks into the core's tree, and applies the verdict to them.
import type { RunnerTask, RunnerTestCase, RunnerTestFile, RunnerTestSuite, TestError } from 'vitest'
import {
  NO_TEST_IN_FILE,
  type CollectedNode,
  type CollectedSuite,
  type Expectation,
  type NodeVerdict,
} from '#core/worker'
import { isRefusedOnly, thrownOf } from '../thrown.js'
import type { LoadErrors } from './load-errors.js'
import type { RunnerApi } from './runner-api.js'
import { titlesOf } from './tasks.js'

export function collect(
  file: RunnerTestFile,
  loadErrors: LoadErrors,
  allowsEmpty: boolean,
): CollectedSuite {
  function errorsOf(suite: RunnerTestSuite): TestError[] | undefined {
    const isEmpty =
      suite.tasks.length === 0 && suite.mode === 'run' && !suite.result?.errors && !allowsEmpty
    const message = suite === file ? NO_TEST_IN_FILE : `No test found in suite ${suite.name}`
    return loadErrors.errorsOf(suite) ?? (isEmpty ? loadErrors.add(suite, message) : undefined)
  }
  function childrenOf(suite: RunnerTestSuite, isIdle: boolean): CollectedNode[] {
    const errors = errorsOf(suite)?.map((error): CollectedNode => ({
      kind: 'error',
      ...thrownOf(error),
    }))
    return (
      errors ??
      suite.tasks.map((task): CollectedNode => {
        const idle = isIdle || task.mode !== 'run' || isRefusedOnly(task)
        const { name: title, tags, location: position } = task
        return task.type === 'test'
          ? { kind: 'test', title, tags, position, idle }
          : { kind: 'suite', title, tags, position, children: childrenOf(task, idle) }
      })
    )
  }
  return { kind: 'suite', title: '', tags: file.tags, children: childrenOf(file, false) }
}

export interface Applied {
  readonly errorTests: RunnerTestCase[]
  /** Tests that we skip, and suites that could not be collected. */
  readonly leftOut: RunnerTask[]
  readonly expectations: Map<RunnerTestCase, Expectation>
  /** The tests and suites whose verdicts raise a limit. */
  readonly raised: Map<RunnerTask, NodeVerdict>
}

/** Skips and orders, and gives each initialization error its test. */
export function applyVerdict(
  file: RunnerTestFile,
  verdict: NodeVerdict,
  loadErrors: LoadErrors,
  api: RunnerApi,
): Applied {
  const applied: Applied = {
    errorTests: [],
    leftOut: [],
    expectations: new Map(),
    raised: new Map(),
  }

  /** Gives whether Vitest has refused a `.only` on the suite or in it. No verdict may hide that. */
  function apply(suite: RunnerTestSuite, { left, children = [] }: NodeVerdict): boolean {
    const errors = loadErrors.errorsOf(suite)
    if (errors) applied.leftOut.push(suite)
    const before = applied.errorTests.length
    let isRefused = isRefusedOnly(suite)
    suite.tasks = children.flatMap((childVerdict) => {
      const { index, title = '', skip, expectation } = childVerdict
      const error = errors?.[index]
      const task = error ? errorTest(suite, index, title, error) : suite.tasks[index]
      if (!task) return []
      if (childVerdict.slow ?? childVerdict.retries) applied.raised.set(task, childVerdict)
      if (task.type === 'suite') isRefused = apply(task, childVerdict) || isRefused
      else if (!error && isRefusedOnly(task)) isRefused = true
      else if (skip !== undefined) applied.leftOut.push(skipTest(task, skip))
      else if (error) applied.errorTests.push(task)
      else if (expectation) applied.expectations.set(task, expectation)
      return task
    })

    if (left === 'nothing' && suite.mode !== 'todo' && !isRefused) suite.mode = 'skip'
    // Neither `-t` nor `.skip` may hide an error. Vitest 5 keeps a note of whether a suite has tests.
    if (applied.errorTests.length > before)
      Object.assign(suite, { mode: 'run', containsTest: true })
    if (left) for (const hooks of Object.values(api.getHooks(suite) ?? {})) hooks.length = 0
    return isRefused
  }

  apply(file, verdict)
  if (verdict.slow) applied.raised.set(file, verdict)
  return applied
}

function skipTest(test: RunnerTestCase, reason: string): RunnerTestCase {
  test.mode = 'skip'
  Object.assign(test, { result: { state: 'skip', note: reason } })
  // The JSON reporter has no other place for it.
  Object.assign(test.meta, { testfilter: { reason } })
  return test
}

/** It needs neither function nor context, since it comes with its result. */
function errorTest(
  parent: RunnerTestSuite,
  index: number,
  name: string,
  error: TestError,
): RunnerTestCase {
  const { file } = parent
  const suite = parent === file ? undefined : parent
  const task: Omit<RunnerTestCase, 'context'> & { benchmarks: [] } = {
    type: 'test',
    id: `${parent.id}_${index}`,
    name,
    fullName: `${parent.fullName} > ${name}`,
    fullTestName: [...titlesOf(parent), name].join(' > '),
    mode: 'run',
    suite,
    file,
    location: parent.location,
    tags: parent.tags,
    meta: {},
    annotations: [],
    artifacts: [],
    benchmarks: [],
    timeout: 0,
    result: { state: 'fail', errors: [error], duration: 0 },
  }
  return task as Partial<RunnerTestCase> as RunnerTestCase
}
