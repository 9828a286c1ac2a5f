import type { RunnerName } from '../rules/condition.js'

/** What an adapter knows about the run that is starting. */
export interface RunContext {
  readonly runner: RunnerName
  readonly runnerRoot: string
  /** A config of ours in one of these would be overlooked, which deserves a note. */
  readonly projectRoots?: readonly string[]
  /** From the runner's config. */
  readonly options?: readonly unknown[]
  /** Gains every file that the configuration depends on, even when that has errors. */
  readonly configFiles?: Set<string>
  /** The runner offers all its files: there is no path argument, `--changed`, or the like. */
  readonly seesAllFiles: boolean
  /** The runner picks tests by name or tag, so an idle test may be one that would otherwise run. */
  readonly narrowsTests?: boolean
  /** A run with nothing left passes: `passWithNoTests`, watch, `--changed` or related files. */
  readonly allowsEmpty?: boolean
  readonly isShard?: boolean
  /** The runner's own shuffling, which wins over `order`. */
  readonly shuffles?: { readonly files?: boolean; readonly tests?: boolean }
}
