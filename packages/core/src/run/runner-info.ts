// What an adapter tells the core about its runner and its files.
import type { Scanner, ScanOptions } from '../model/scanner.js'
import type { RunnerName } from '../rules/condition.js'

/** `index` counts from 1, as in `--shard=1/4`. */
export interface Shard {
  readonly index: number
  readonly count: number
}

/** How much of the suite the runner's own options let a run see. */
export interface View {
  /** The runner offers all its files: there is no path argument, `--changed`, or the like. */
  readonly seesAllFiles: boolean
  /** The runner picks tests by name or tag, so an idle test may be one that would otherwise run. */
  readonly narrowsTests?: boolean
  /** The pattern or tags by which it picks them, if it has any. */
  readonly testFilter?: string
  /** It picks files by what has changed or failed, so its next run may take others. */
  readonly followsHistory?: boolean
  /** A run with nothing left passes: `passWithNoTests`, watch, `--changed` or related files. */
  readonly allowsEmpty?: boolean
  readonly shard?: Shard
}

export interface RunnerInfo extends View {
  readonly runner: RunnerName
  readonly version: string
  readonly runnerRoot: string
  /** The runner only lists files or tests, and the run will not be concluded. */
  readonly onlyLists?: boolean
  /** The process outlives the run, so its exit code says nothing of it. */
  readonly isWatching?: boolean
  /** Each `config` that the run's files may have. */
  readonly configs?: readonly string[]
  /** Where projects may have configs of their own. */
  readonly projectRoots?: readonly string[]
  /** From the runner's config. */
  readonly options?: readonly unknown[]
  /** Gains every file that the configuration depends on, even when that has errors. */
  readonly configFiles?: Set<string>
  /** The runner's own shuffling, which wins over `order`. */
  readonly shuffles?: { readonly files?: boolean; readonly tests?: boolean }
}

export interface FileId {
  /** Absolute. */
  readonly file: string
  /** Tells apart the projects that run the same file, whether or not they have names. */
  readonly projectId: string
}

export interface FileRef extends FileId {
  readonly project?: string
  /** Tells the runner's configs apart, in the record of failures. */
  readonly config?: string
  /** One of `projectRoots`. */
  readonly projectRoot?: string
  /** Called at most once a project, and only if a scan is needed. Without it, the file is loaded. */
  readonly scanner?: (options: ScanOptions) => Promise<Scanner>
  /** What the file is, if the runner cannot skip single tests in such a file: "typecheck". */
  readonly opaque?: string
}
