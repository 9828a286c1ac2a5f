// A JSON report, made into the record of its run again.
import { resolve } from 'node:path'
import {
  notesOf,
  parseExpression,
  withFilePaths,
  type FileRecord,
  type Report,
  type ReportedFile,
  type ReportedTest,
  type Rule,
  type RuleReader,
  type RunRecord,
  type TestRecord,
} from '#core/commands'

/** Earlier releases had no `unmet`, and put these sentences among a test's own errors. */
const COMPLAINT =
  /^(?:\w*Error: )?This test (?:(passed), but a rule says|failed with another error than)/

/** The test as this release would have reported it. */
function withoutComplaint(test: ReportedTest): ReportedTest {
  if (test.expectation === undefined || test.unmet) return test
  const all = test.errors ?? [test.error ?? '']
  const complaint = all.map((each) => COMPLAINT.exec(each)).find(Boolean)
  if (!complaint) return test
  const own = all.filter((each) => !COMPLAINT.test(each))
  const unmet = complaint[1] ? 'passed' : 'other-error'
  return { ...test, error: own[0], errors: own.length > 1 ? own : undefined, unmet }
}

const NO_TAGS: readonly string[] = []

/** The record of the run that wrote this report, with its paths under `root`. */
export function recordOf(report: Report, root: string, readRule: RuleReader): RunRecord {
  const { settings, shard, failure, failureKind } = report
  const rules = report.rules.map(({ list, state, projects, ...stored }) => {
    return { rule: readRule(stored), list, state, projects }
  })
  const ruleAt = (at: number | undefined): Rule | undefined =>
    at === undefined ? undefined : rules[at]?.rule
  const reasons = report.reasons.map(({ by, reason, rule }) => ({ by, reason, rule: ruleAt(rule) }))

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
      message: test.error,
      messages: test.errors,
      unmet: test.unmet,
      known: test.known,
      inHook: test.inHook,
      tries: test.tries,
      usualTimeout: test.usualTimeout,
    },
  })

  const fileOf = ({ tests = [], ...file }: ReportedFile): FileRecord => {
    const { leftOut, collected, faults, duration, importDuration, ...plainFields } = file
    return {
      tags: NO_TAGS,
      ...plainFields,
      omission: leftOut === undefined ? undefined : reasons[leftOut],
      isCollected: collected === true,
      tests: tests.map((test) => testOf(withoutComplaint(test))),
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
      ...withFilePaths(settings, (file) => resolve(root, file)),
      tags: settings.tags === undefined ? undefined : parseExpression(settings.tags),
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

/** The settings that reports of every release have. */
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
