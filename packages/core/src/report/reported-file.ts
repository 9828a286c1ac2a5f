// A test file as the JSON report shows it. What is empty or false is left out, to keep it small.
import type { SuiteError, TestOutcome } from '../model/protocol.js'
import { portableMessage } from '../model/reason.js'
import { cached } from '../platform/collections.js'
import type { Portable } from '../platform/machine-paths.js'
import { ruleKey, type Rule } from '../rules/rule.js'
import type { Omission } from '../run/gates/gate.js'
import type { FileRecord, RunRecord, TestRecord } from '../run/record.js'

export interface ReportedReason extends Omit<Omission, 'rule'> {
  /** A position in the report's `rules`. */
  readonly rule?: number
}

interface Judged {
  readonly tags?: readonly string[]
  /** A position in the report's `reasons`. */
  readonly leftOut?: number
}

export interface ReportedTest
  extends
    Judged,
    Pick<TestRecord, 'titles' | 'cause' | 'aliases' | 'suites' | 'idle' | 'moot'>,
    Partial<
      Pick<
        TestOutcome,
        'status' | 'duration' | 'known' | 'unmet' | 'inHook' | 'tries' | 'usualTimeout'
      >
    > {
  readonly error?: string
  /** If it failed with several errors, known or not. */
  readonly errors?: readonly string[]
  /** Positions in the report's `rules`. */
  readonly expectation?: number
  readonly slow?: number
  readonly retry?: number
}

export interface ReportedFile
  extends
    Judged,
    Omit<
      FileRecord,
      keyof Judged | 'config' | 'omission' | 'otherOmissions' | 'isCollected' | 'tests' | 'outcome'
    > {
  readonly collected?: boolean
  readonly duration?: number
  readonly importDuration?: number
  /** Present if the runner gave a result for the file. */
  readonly faults?: readonly Pick<SuiteError, 'titles' | 'message' | 'kind'>[]
  readonly tests?: readonly ReportedTest[]
}

/** The report's files, and the list of reasons that they point into. */
export function reportedFiles(
  { root, files, rules }: Pick<RunRecord, 'root' | 'files' | 'rules'>,
  portable: Portable,
): { reasons: ReportedReason[]; files: ReportedFile[] } {
  const positions = new Map(rules.map(({ rule }, at) => [ruleKey(rule), at]))
  const ruleAt = (rule: Rule | undefined): number | undefined =>
    rule && positions.get(ruleKey(rule))
  const reasons: ReportedReason[] = []
  const reasonPositions = new Map<string, number>()
  const messageOf = (text: string): string => portableMessage(text, root)

  function reasonAt(omission: Omission | undefined): number | undefined {
    if (!omission) return undefined
    const { by, reason } = omission
    const rule = ruleAt(omission.rule)
    const add = (): number => reasons.push({ by, reason: portable(reason), rule }) - 1
    return cached(reasonPositions, `${by} ${rule} ${reason}`, add)
  }

  /** An older spelling of a cause may hold this machine's paths. Then it is kept only if a rule names it. */
  const isWorthKeeping = (alias: readonly string[]): boolean => {
    const title = alias.at(-1) ?? ''
    return (
      portable(title) === title || rules.some(({ rule }) => rule.selector.titles.includes(title))
    )
  }

  const reportedTest = ({ outcome, ...test }: TestRecord): ReportedTest => ({
    titles: test.titles,
    status: outcome?.status,
    duration: rounded(outcome?.duration),
    error: outcome?.message && messageOf(outcome.message),
    errors: outcome?.messages?.map(messageOf),
    known: outcome?.known && messageOf(outcome.known),
    unmet: outcome?.unmet,
    inHook: outcome?.inHook || undefined,
    tries: outcome?.tries,
    usualTimeout: outcome?.usualTimeout,
    cause: test.cause,
    leftOut: reasonAt(test.omission),
    idle: test.idle || undefined,
    moot: test.moot || undefined,
    expectation: ruleAt(test.expectation),
    slow: ruleAt(test.slow),
    retry: ruleAt(test.retry),
    tags: unlessEmpty(test.tags),
    aliases: unlessEmpty(test.aliases?.filter(isWorthKeeping)),
    suites: unlessEmpty(test.suites),
  })

  const reportedFile = ({ outcome, doubt, ...file }: FileRecord): ReportedFile => ({
    path: file.path,
    project: file.project,
    projectRoot: file.projectRoot,
    scheduled: file.scheduled,
    leftOut: reasonAt(file.omission),
    duration: rounded(outcome?.duration),
    importDuration: rounded(outcome?.importDuration),
    doubt: doubt && { ...doubt, text: portable(doubt.text) },
    faults: outcome?.faults.map(({ titles, message, kind }) => ({
      titles,
      message: messageOf(message),
      kind,
    })),
    collected: file.isCollected || undefined,
    heldBy: file.heldBy?.map(portable),
    opaque: file.opaque,
    unwanted: file.unwanted || undefined,
    tags: unlessEmpty(file.tags),
    possible: file.possible,
    suites: unlessEmpty(file.suites),
    tests: unlessEmpty(file.tests)?.map(reportedTest),
  })

  return { reasons, files: files.map(reportedFile) }
}

function rounded(duration: number | undefined): number | undefined {
  return duration && Math.round(duration * 10) / 10
}

function unlessEmpty<T>(items: readonly T[] | undefined): readonly T[] | undefined {
  return items?.length ? items : undefined
}
