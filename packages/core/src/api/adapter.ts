import { TestFilterError } from '../platform/errors.js'
import type { RunnerName } from '../rules/condition.js'
import type { RunOptions } from '../run/run-options.js'
import type { Launch } from './launch.js'

/** All that the commands know of a test runner. It loads that runner only to start it. */
export interface Adapter extends SupportedVersions {
  readonly name: RunnerName
  /** Whether a folder has a config for this runner. */
  hasConfig(folder: FolderContents): boolean
  readonly setUp: SetUp
  readonly flags: RunnerFlags
  /** With one worker, tests run in the runner's own process, which an open handle keeps alive. */
  readonly runsInOwnProcess: boolean
  /** The variables that it sets in its own process. */
  readonly variables: readonly string[]
  /** Has the runner load its config as it would with these arguments. No test file is read. */
  inspect(args: readonly string[]): Promise<LoadedConfig>
  /** One run with these arguments, which prints no report and never bails out. */
  launch(args: readonly string[]): Promise<Launch>
  /** The runner's own command, which prints and sets the exit code as it always does. */
  runCommand(args: readonly string[], options: RunOptions): Promise<void>
}

/** What `init` adds to a runner's config: `key: 'from'`; or with `call`, `key: [call()]` and its import. */
export interface SetUp {
  readonly key: string
  readonly from: string
  readonly call?: string
  /** What to tell a user who is to add it by hand. */
  readonly advice: readonly string[]
  /** For a project that has none. */
  readonly newConfig: { readonly name: string; readonly text: string }
}

export interface LoadedConfig {
  readonly file?: string
  readonly isSetUp: boolean
  /** The user's own values under our key, from wherever the config takes them. */
  readonly others: readonly string[]
  /** What the user must do besides adding the line. */
  readonly advice?: readonly string[]
}

export interface SupportedVersions {
  /** The runner's name in a sentence. */
  readonly title: string
  readonly oldest: readonly [major: number, minor: number]
  readonly all: string
}

export interface FolderContents {
  readonly names: readonly string[]
  /** Its package.json, or an empty object. */
  readonly manifest: object
  read(name: string): string
}

/** A runner's command line. Each pattern is for an option's name in lower case, without dashes or `no-`. */
export interface RunnerFlags {
  /** First words that only choose a mode. */
  readonly subcommands: readonly string[]
  /** First words that ask for something else than a run of the suite. */
  readonly otherCommands: readonly string[]
  readonly aliases: Readonly<Record<string, string>>
  /** These take no value, and `lists` take all the words that follow. Any other takes one. */
  readonly switches: RegExp
  readonly lists?: RegExp
  /** These only watch, bail, report or measure coverage. */
  readonly incidental: RegExp
  /** These would choose anew among a few files, end their run early, or mend their snapshots. */
  readonly forWholeRuns: RegExp
  /** Under these a run takes all the files that the mode `files` finds. Any other may take fewer. */
  readonly predictable: RegExp
  /** These choose the number of workers. */
  readonly workers: RegExp
  readonly oneWorker: string
  /** For variables that would win over that flag. */
  readonly oneWorkerVariables?: Readonly<Record<string, string>>
  readonly noBail: string
}

/** Throws for a version that is too old. A later one is tried: a hook that fails says so itself. */
export function checkVersion({ title, oldest, all }: SupportedVersions, version: string): void {
  const [major = 0, minor = 0] = version.split('.').map((part) => Number.parseInt(part, 10))
  if (major < oldest[0] || (major === oldest[0] && minor < oldest[1])) {
    throw new TestFilterError(
      `testfilter: found ${title} ${version}, which is too old. The supported versions are ${title} ${all}`,
    )
  }
}
