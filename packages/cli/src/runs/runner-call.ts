import type { Adapter } from '#core'
import type { Environment, RunnerName } from '#core/commands'
import { adapterFor } from './adapters.js'
import { detectRunner } from './detect-runner.js'
import { overridden, without } from './runner-arguments.js'

/** The part of a command line that says how to run the runner. */
export interface RunnerCall {
  readonly runner?: RunnerName
  readonly runnerArgs: readonly string[]
  /** The rules that take the place of `TESTFILTER`, if there are any. */
  readonly selection?: readonly string[]
  /** The flags that stand for variables. Tests do not see them. */
  readonly env: Environment
  /** What the project's script sets for the runner's process, and gives to Node. */
  readonly variables?: Environment
  readonly nodeArgs?: readonly string[]
  readonly cwd?: string
}

/** The adapter of the runner that was named, or else of the project's. */
export function adapterOf({ runner }: Pick<RunnerCall, 'runner'>): Adapter {
  return adapterFor(runner ?? detectRunner(process.cwd()))
}

/** The same call, with one file at a time. */
export function withOneWorker<Call extends RunnerCall>(call: Call): Call {
  const { flags } = adapterOf(call)
  const runnerArgs = overridden(call.runnerArgs, [flags.oneWorker], flags)
  return { ...call, runnerArgs, variables: { ...call.variables, ...flags.oneWorkerVariables } }
}

/** The same call, for a run of files that we choose. */
export function forSomeFiles<Call extends RunnerCall>(call: Call): Call {
  const { flags } = adapterOf(call)
  return { ...call, runnerArgs: without(flags.forWholeRuns, call.runnerArgs, flags) }
}
