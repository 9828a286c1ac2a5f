// How the API and the commands steer a run, which the runner starts by itself through the adapter.
import type { Options } from '../config/definition.js'
import type { Filter } from '../model/filter.js'
import type { NamedOrdering } from '../model/ordering.js'
import type { Environment, RunnerName } from '../rules/condition.js'
import type { RunRecord } from './record.js'
import type { FinishedFile, Resumption } from './resume.js'

/**
 * - `run`: as the runner's own command does.
 * - `trial`: runs the tests, but writes no snapshot, report or record of failures.
 * - `list`: loads the files and judges their tests, but runs none, and writes nothing.
 * - `explain`: as `list`, but the scan rules nothing out, and every reason is kept.
 * - `check`: as `list`, but only `never`, the rules and `requires` leave anything out.
 * - `files`: loads no file, and records the terms on which it would run each.
 */
export type Mode = 'run' | 'trial' | 'list' | 'explain' | 'check' | 'files'

/** What goes on top of the files and variables. */
export interface Overrides {
  /** Tests do not see it. */
  readonly env?: Environment
  readonly options?: Options
  /** In place of `TESTFILTER`: one rule each, so that nothing in them needs escaping. */
  readonly selection?: readonly string[]
  /** From the root: a rule file that applies whether or not the config names it. It need not exist. */
  readonly ruleFile?: string
  /** The root if there is no config, in place of the runner's. */
  readonly fallbackRoot?: string
  /** By real path: text that is read in a file's place, to try an edit before it is made. */
  readonly drafts?: Readonly<Record<string, string>>
}

/** The parts of a `Request`. */
export interface Requested {
  /** Files or folders: from the root, the runner's root or the working folder. */
  readonly files?: readonly string[]
  /** A selector. Only the files that it can reach are loaded. */
  readonly focus?: string
  readonly filters?: readonly Filter[]
  readonly orderings?: readonly NamedOrdering[]
}

export interface RunListener {
  onProgress?(done: number, total: number): void
  /** For an adapter that cannot throw the error which stops its run. */
  onError?(error: Error): void
  onFile?(file: FinishedFile): void
  /**
   * The runner has a global teardown to run. `cutShort` ends the run so that it does, and may tell
   * when it has, before the run returns.
   */
  onSetUp?(cutShort: (onTornDown: () => void) => void): void
  onFinish?(record: RunRecord): void
}

/** What the runner that is not the fallback would run. */
export interface OtherRunner {
  readonly title: string
  /** Of a run in the mode `files`. Without it, `doubt` says why there is none. */
  readonly record?: RunRecord
  readonly doubt?: string
  /** It crashed or hung, which it might not do when it is asked again. */
  readonly hasFailed?: boolean
}

export type AskOtherRunner = (
  fallback: RunnerName,
  runnerRoot: string,
  overrides: Overrides,
) => Promise<OtherRunner>

export interface RunOptions {
  readonly askOtherRunner?: AskOtherRunner
  readonly mode?: Mode
  readonly overrides?: Overrides
  readonly request?: Requested
  /** For a command that gets past tests which hang or end their process. */
  readonly resumption?: Resumption
  /** With one, the run prints nothing: the caller presents the record. */
  readonly listener?: RunListener
}

export function runsTests(mode: Mode = 'run'): boolean {
  return mode === 'run' || mode === 'trial'
}
