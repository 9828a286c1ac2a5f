// A JSON report, made into the record of its run again.
import { resolve } from 'node:path'
import {
  notesOf,
  tagsOf,
  type FileRecord,
  type ListedRule,
  type Report,
  type ReportedFile,
  type ReportedRule,
  type ReportedTest,
  type Rule,
  type RunRecord,
  type TestOutcome,
  type TestRecord,
} from '#core/commands'

export type RuleReader = (listed: ReportedRule & Partial<ListedRule>) => Rule

/** Earlier releases had no `unmet`, and put these sentences among a test's own errors. */
const COMPLAINT =
  /^(?:\w*Error: )?This test (?:(passed), but a rule says|failed with another error than)/

function errorsOf({
  error,
  errors,
  unmet,
  expectation,
}: ReportedTest): Pick<TestOutcome, 'message' | 'messages' | 'unmet'> {
  const all = errors ?? [error ?? '']
  const complaint =
    expectation === undefined || unmet
      ? null
      : all.map((each) => COMPLAINT.exec(each)).find(Boolean)
  if (!complaint) return { message: error, messages: errors, unmet }
  const own = all.filter((each) => !COMPLAINT.test(each))
  return {
    message: own[0],
    messages: own.length > 1 ? own : undefined,
    unmet: complaint[1] ? 'passed' : 'other-error',
  }
}

const NO_TAGS: readonly string[] = []

export function recordOf(report: Report, root: string, readRule: RuleReader): RunRecord {
  const { settings, shard, failure, failureKind } = report
  const rules = report.rules.map((listed) => {
    const { list, state, projects } = listed
    return { rule: readRule(listed), list, state, projects }
  })
  const ruleAt = (at: number | undefined): Rule | undefined =>
    at === undefined ? undefined : rules[at]?.rule
  const reasons = report.reasons.map(({ by, reason, rule }) => ({ by, reason, rule: ruleAt(rule) }))
  const absolute = (file: string): string => resolve(root, file)

  const testOf = (test: ReportedTest): TestRecord => ({
    titles: test.titles,
    tags: test.tags ?? NO_TAGS,
    cause: test.cause,
    aliases: test.aliases,
    suites: test.suites ?? [],
    idle: test.idle,
    moot: test.moot,
    omission: test.leftOut === undefined ? undefined : reasons[test.leftOut],
    expectation: ruleAt(test.expectation),
    slow: ruleAt(test.slow),
    retry: ruleAt(test.retry),
    outcome: test.status && {
      status: test.status,
      duration: test.duration,
      ...errorsOf(test),
      known: test.known,
      inHook: test.inHook,
      tries: test.tries,
      usualTimeout: test.usualTimeout,
    },
  })

  const fileOf = (file: ReportedFile): FileRecord => {
    const { leftOut, collected, faults, duration, importDuration, tests = [] } = file
    return {
      path: file.path,
      project: file.project,
      projectRoot: file.projectRoot,
      tags: file.tags ?? NO_TAGS,
      heldBy: file.heldBy,
      opaque: file.opaque,
      unwanted: file.unwanted,
      possible: file.possible,
      doubt: file.doubt,
      scheduled: file.scheduled,
      suites: file.suites,
      omission: leftOut === undefined ? undefined : reasons[leftOut],
      isCollected: collected === true,
      tests: tests.map(testOf),
      outcome: faults && { faults, duration, importDuration },
    }
  }

  const record: RunRecord = {
    root,
    facts: { ...report.facts, runner: report.runner as RunRecord['facts']['runner'] },
    view: { ...report.view, shard: shard ? { index: shard.index, count: shard.count } : undefined },
    dealing: shard?.dealing,
    settings: {
      ...settings,
      ...sourcesOf(report, root),
      tags: tagsOf(settings.tags),
      ruleFiles: settings.ruleFiles.map(absolute),
      projectConfigs: settings.projectConfigs.map(({ folder, config, local, ruleFiles }) => ({
        folder,
        config: config && absolute(config),
        local: local && absolute(local),
        ruleFiles: ruleFiles.map(absolute),
      })),
    },
    gates: report.gates,
    rules,
    files: report.files.map(fileOf),
    notes: [],
    ending: report.ending,
    failure: failure === null ? undefined : { kind: failureKind ?? 'error', message: failure },
  }
  // The report's notes end with those that follow from the rest of the record.
  const derived = notesOf(record)
  return { ...record, notes: report.notes.filter((note) => !derived.includes(note)) }
}

export function sourcesOf(
  { config, local, profile, seed }: Pick<Report, 'config' | 'local' | 'profile' | 'seed'>,
  root: string,
): Pick<RunRecord['settings'], 'config' | 'local' | 'profile' | 'seed'> {
  return {
    config: config === null ? undefined : resolve(root, config),
    local: local === null ? undefined : resolve(root, local),
    profile: profile ?? undefined,
    seed: seed ?? undefined,
  }
}
