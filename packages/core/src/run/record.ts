// The one value that a run ends in. It is plain JSON, and all that is said about a run is a
// function of it.
import type { ProjectConfig, Settings } from '../config/settings.js'
import { Description } from '../model/description.js'
import { passedText } from '../model/expectations.js'
import type { FileOutcome, RunEnding, TestOutcome } from '../model/protocol.js'
import type { Doubt, PossibleTest } from '../model/scanner.js'
import { compareText } from '../platform/collections.js'
import { printable } from '../platform/printable.js'
import { ActiveRules, type FilePlace } from '../rules/active-rules.js'
import type { RunnerName } from '../rules/condition.js'
import type { Expression } from '../rules/expressions/parse.js'
import { nameRule, type Rule } from '../rules/rule.js'
import type { Omission } from './gates/gate.js'
import type { View } from './runner-info.js'

export interface RunRecord {
  /** Absolute. The paths of test files start here. */
  readonly root: string
  readonly facts: RunFacts
  readonly view: View
  /** In a shard: the same text in every shard that dealt the same files in the same way, under the same filters. */
  readonly dealing?: string
  readonly settings: UsedSettings
  /** Each thing that a test had to pass. `text` completes "No tests found matching …". */
  readonly gates: readonly { readonly by: Omission['by']; readonly text: string }[]
  readonly rules: readonly RuleRecord[]
  /** Those that were scheduled come first, in their order, and the others by path. */
  readonly files: readonly FileRecord[]
  readonly notes: readonly string[]
  readonly ending: RunEnding
  /** Why we fail the run, whatever became of its tests. After an `error`, no rule is judged. */
  readonly failure?: {
    readonly kind: 'error' | 'nothing-left' | 'strict' | 'count'
    readonly message: string
  }
}

export interface RunFacts {
  readonly runner: RunnerName
  readonly runnerVersion: string
  readonly platform: string
  readonly arch: string
  readonly node: string
  readonly ci: boolean
  /** The value of each variable that `matrix` names, in the order of the names. Unset is "". */
  readonly matrix?: Readonly<Record<string, string>>
  /** As YYYY-MM-DD in UTC. */
  readonly day: string
}

/** Its paths are absolute. */
export interface UsedSettings extends Partial<
  Pick<
    Settings,
    'config' | 'local' | 'profile' | 'profiles' | 'fallback' | 'home' | 'excluded' | 'report'
  >
> {
  readonly ruleFiles: readonly string[]
  readonly projectConfigs: readonly Omit<ProjectConfig, 'probes'>[]
  readonly strict: boolean
  /** From the root: the files and folders of a `Request`. */
  readonly requested?: readonly string[]
  readonly tags?: Expression
  /** Of a random order. */
  readonly seed?: string
  readonly ordersFiles?: boolean
  /** Failed-only was asked for. It is among the gates only if it was known what failed. */
  readonly failedOnly?: boolean
  /** Under failed-only: whether any failure was on record. */
  readonly hadFailures?: boolean
}

export type RuleList = 'rules' | 'never' | 'selection' | 'focus'

export interface RuleRecord {
  readonly rule: Rule
  readonly list: RuleList
  /**
   * - `matched`: it matched a file, test or error.
   * - `stale`: it matched nothing, although this run would have seen a match.
   * - `other-shard`: it is stale, unless it matches in a file of another shard.
   * - `unknown`: it matched nothing, but this run could not see all that it may match.
   * - `inactive`: its `when` is false. `dormant`: its profile is not chosen.
   */
  readonly state: 'matched' | 'stale' | 'other-shard' | 'unknown' | 'inactive' | 'dormant'
  /** If its `when` names projects: those in which it holds, with "" for one without a name. */
  readonly projects?: readonly string[]
}

/** What may be left out. `otherOmissions` are kept only for `explain`. */
interface Judged {
  readonly tags: readonly string[]
  readonly omission?: Omission
  readonly otherOmissions?: readonly Omission[]
}

export interface FileRecord extends FilePlace, Judged {
  /** Tells the runner's configs apart on this machine. No report has it. */
  readonly config?: string
  /** What the file is, if the runner cannot skip single tests in such a file: "typecheck". */
  readonly opaque?: string
  /** It ran as a whole, and then turned out to hold no test that was asked for. */
  readonly unwanted?: boolean
  /** What the scan found, where it was certain of the whole file. */
  readonly possible?: readonly PossibleTest[]
  /** Why the scan could not rule the file out. Its `file` starts at the root. */
  readonly doubt?: Doubt
  /** On the fallback: why it was not left to the other runner. */
  readonly heldBy?: readonly string[]
  /** In the mode `files`. */
  readonly terms?: Terms
  /** Whether the runner was asked to run it. Absent if the run never got that far. */
  readonly scheduled?: boolean
  /** Whether its worker told us what it declares. If not, `tests` has only what the runner reported. */
  readonly isCollected: boolean
  /** Tests and initialization errors, in the order of the run. */
  readonly tests: readonly TestRecord[]
  readonly suites?: readonly Pick<TestRecord, 'titles' | 'tags'>[]
  readonly outcome?: Omit<FileOutcome, 'tests'>
}

/** What applies to a file: for each thing a key that is the same on both runners, and its cause in words. */
export interface Terms {
  /** What may leave a test out, or let it fail. */
  readonly limits: Readonly<Record<string, string>>
  /** The rules that make an exception to a limit. */
  readonly exceptions: Readonly<Record<string, string>>
}

export interface TestRecord extends Judged {
  readonly titles: readonly string[]
  /** Set on an initialization error, and only there. */
  readonly cause?: string
  /** Other titles by which a rule may name it: a `file:line`, or a cause as it was once spelled. */
  readonly aliases?: readonly (readonly string[])[]
  /** Indexes into its file's `suites`, from the outside in. */
  readonly suites?: readonly number[]
  /** The runner would not have run it anyway, so it does not count as left out by us. */
  readonly idle?: boolean
  /** On an error: its whole suite is ruled out, so the runner is not told of it. */
  readonly moot?: boolean
  /** The `failing`, `flaky` or `passing` rule that applies. */
  readonly expectation?: Rule
  readonly slow?: Rule
  readonly retry?: Rule
  readonly outcome?: Omit<TestOutcome, 'titles'>
}

/** How our failure of a run is printed. */
export function failureText(message: string): string {
  return `testfilter: ${message.split('\n').map(printable).join('\n')}`
}

/** Why a test failed: its own message, or that it passed against its rule. */
export function failureMessageOf({ outcome, expectation }: TestRecord): string {
  if (outcome?.unmet === 'passed' && expectation) return passedText(nameRule(expectation))
  return outcome?.message ?? ''
}

/** An order of files that no runner, disk or earlier run affects. */
export function compareFiles(a: FilePlace & { config?: string }, b: typeof a): number {
  const keyOf = ({ path, project, projectRoot, config }: typeof a): string =>
    [path, project, projectRoot, config].join('\0')
  return compareText(keyOf(a), keyOf(b))
}

/** The files in the order that was asked for, or else sorted: a runner's own follows earlier runs' times. */
export function inStableOrder({ files, settings }: RunRecord): readonly FileRecord[] {
  return settings.ordersFiles ? files : files.toSorted(compareFiles)
}

export function willRun({ omission, idle }: TestRecord): boolean {
  return !omission && !idle
}

/** The titles of each suite that could not be collected; none for the file itself. */
export function brokenSuites({ tests }: Pick<FileRecord, 'tests'>): (readonly string[])[] {
  return tests.flatMap(({ cause, titles }) => (cause === undefined ? [] : [titles.slice(0, -1)]))
}

export function rulesIn(rules: readonly RuleRecord[], wanted: RuleList): Rule[] {
  return rules.filter(({ list }) => list === wanted).map(({ rule }) => rule)
}

/** One list of rules, to be looked up as the run looked it up. */
export function activeRulesIn(rules: readonly RuleRecord[], wanted: RuleList): ActiveRules {
  const active = rules.filter(
    ({ list, state }) => list === wanted && state !== 'inactive' && state !== 'dormant',
  )
  const projects = new Map(active.map((each) => [each.rule, each.projects]))
  return new ActiveRules(
    [...projects.keys()],
    (rule, project = '') => projects.get(rule)?.includes(project) ?? true,
  )
}

/** The file, or one of its tests or errors. */
export function describe(file: FileRecord, test?: TestRecord): Description {
  const { path, project } = file
  if (!test) return Description.file(path, { project, tags: file.tags })
  const { titles, cause, tags } = test
  return cause === undefined
    ? Description.test(path, titles, { project, tags })
    : Description.error(path, titles.slice(0, -1), cause, { project, tags })
}
