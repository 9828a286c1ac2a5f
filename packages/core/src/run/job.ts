import type { Environment } from '../rules/condition.js'
import type { Options } from '../config/definition.js'
import type { Filter } from '../model/filter.js'
import type { NamedOrdering } from '../model/ordering.js'
import type { Conclusion } from '../report/conclusion.js'

/** What the API or the command line asks of a run, on top of the configuration. */
export interface Job {
  /** Loads the files and judges their tests, but runs none, and writes neither record nor report. */
  readonly collectOnly?: boolean
  /** On top of the process's own. Tests do not see it. */
  readonly env?: Environment
  readonly options?: Options
  /** In place of `TESTFILTER`: one rule each, so that nothing in them needs escaping. */
  readonly selection?: readonly string[]
  /** Only `never`, the rules and `requires` leave anything out, so that rules can be judged. */
  readonly wide?: boolean
  /** Files or folders: from the root, the runner's root or the working folder. */
  readonly files?: readonly string[]
  readonly filters?: readonly Filter[]
  readonly orderings?: readonly NamedOrdering[]
  /** From the root: a rule file that applies whether or not the config names it. It need not exist. */
  readonly ruleFile?: string
  /** The caller presents the conclusion itself. */
  readonly quiet?: boolean
  /** Jest only: the sequencer of the user's config, once ours has been put in its place. */
  replacedSequencer?: string
  onProgress?(done: number, total: number): void
  /** For an adapter that cannot throw the error which stops its run. */
  onError?(error: Error): void
  onFinish?(conclusion: Conclusion): void
}

/** The runner loads the adapter by itself, perhaps from another copy of this package. */
const CURRENT = Symbol.for('testfilter.job')
const shared = globalThis as { [CURRENT]?: Job }
let last: Promise<unknown> = Promise.resolve()

export function currentJob(): Job | undefined {
  return shared[CURRENT]
}

/** Gives `job` to each run that starts during `launch`. Jobs take turns. */
export function withJob<T>(job: Job, launch: () => Promise<T>): Promise<T> {
  const turn = async (): Promise<T> => {
    shared[CURRENT] = job
    try {
      return await launch()
    } finally {
      delete shared[CURRENT]
    }
  }
  const result = last.then(turn, turn)
  last = result
  return result
}
