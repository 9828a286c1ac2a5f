// All that the core knows of the scan, which is a package of its own.
import type { Position } from './protocol.js'

/**
 * A title as the source shows it: literal pieces, with unknown text between each two.
 * `['adds']` is exactly "adds", `['adds ', '']` starts with "adds ", and `['', '']` is any title.
 */
export type TitleShape = readonly string[]

/** A test that a file may declare. */
export interface PossibleTest {
  /** From the top of the file down to the test. `null` stands for any number of unknown levels. */
  readonly titles: readonly (TitleShape | null)[]
  /** The runner's own `tags` option, on the test and its suites; `null` when it cannot be read. */
  readonly tags: readonly string[] | null
}

export interface ScanOptions {
  /** From `scan.trust`: names of packages, and absolute paths, that declare nothing. */
  readonly trust: readonly string[]
  /** Look for every doubt about a file, though the first is enough to load it. */
  readonly allDoubts?: boolean
}

/** Why the scan cannot tell what a file declares. */
export interface Doubt {
  /** The absolute path of the module that raises it. */
  readonly file: string
  readonly line?: number
  /** The installed package that holds the module. */
  readonly package?: string
  /** Completes a sentence that starts with the module, as in "has a syntax error". */
  readonly text: string
  /** With `allDoubts`, the further ones about the same test file. */
  readonly others?: readonly Doubt[]
}

/** Whether to load a file. If there is no `doubt`, it is loaded because it may hold a wanted test. */
export interface ScanVerdict {
  readonly load: boolean
  readonly doubt?: Doubt
}

/** A call in a file. For `test.each([…])('title', …)`, the outer call starts at `test`. */
export interface CallRange {
  readonly start: Required<Position>
  /** Where its first argument starts. A stack frame of the call points between `start` and here. */
  readonly head: Required<Position>
  readonly end: Required<Position>
}

export interface Scanner {
  /**
   * Says `load: false` only when it is certain that every test the file declares fits one of the
   * possible tests it passed to `isWanted`, and `isWanted` refused them all. Never rejects.
   * A run asks about all its files before it awaits any answer.
   */
  scan(file: string, isWanted: (test: PossibleTest) => boolean): Promise<ScanVerdict>
  /** Every call in the file that has an argument, outer ones first. None if it cannot be parsed. */
  calls(file: string): Promise<readonly CallRange[]>
  /** Whether a test in the file may take Jest's `done` callback. True if it cannot be parsed. */
  takesDone(file: string): Promise<boolean>
}
