// What a run would have given under other rules, if each test had done what it did.
import {
  activeRulesIn,
  expectationAmong,
  expectationOf,
  Expectations,
  groupBy,
  nameRule,
  ownEnding,
  startsWith,
  titlesKey,
  verdictOn,
  willRun,
  type SuiteError,
  type FileRecord,
  type FileRules,
  type Omission,
  type RunRecord,
  type TestRecord,
  type Verdict,
} from '#core/commands'
import { isUnexplained } from './failures.js'

/** Judges the outcomes by the rules that the record holds now. What did not run stays left out. */
export function replay(record: RunRecord): RunRecord {
  const rules = activeRulesIn(record.rules, 'rules')
  const files = record.files.map((file) => replayFile(file, rules.forFile(file), record.root))
  // The runner's own verdict is kept only where the files do not explain it.
  const blamed = new Set(
    record.files.flatMap(({ outcome }) => outcome?.faults.map(({ message }) => message) ?? []),
  )
  const errors = record.ending.errors.filter((message) => !blamed.has(message))
  return { ...record, files, ending: { ...record.ending, errors, success: !isUnexplained(record) } }
}

function omissionOf({ runs, rule }: Verdict): Omission | undefined {
  return runs === 'no' && rule ? { by: 'rules', rule, reason: nameRule(rule) } : undefined
}

function replayFile(file: FileRecord, rules: FileRules, root: string): FileRecord {
  if (!file.outcome) return file
  if (rules.groups.length === 0 && !file.tests.some(({ expectation }) => expectation)) return file
  const omission = omissionOf(rules.verdictWithin([]))
  if (omission) return { ...file, omission, isCollected: false, tests: [], outcome: undefined }
  if (file.opaque) return file

  const judged = file.tests.map((test) => applied(test, rules))
  const namesakes = groupBy(judged, ({ titles, expectation }) => expectation && titlesKey(titles))
  const expectations = new Expectations()
  const tests = judged.map((test, index): TestRecord => {
    const { expectation: rule, outcome } = test
    // No rule can expect a test to hang, or to end its process.
    if (!rule || !outcome || outcome.fatal) return test
    const key = titlesKey(test.titles)
    const expectation = expectationOf(rule, root, key, namesakes.get(key)?.length ?? 1)
    if (!expectation) return test
    // The run saw the whole message, of which a report keeps only the start.
    const was = file.tests[index]
    const hasHeld = was?.outcome?.known !== undefined && was.expectation?.error === rule.error
    const error = hasHeld ? undefined : rule.error
    const judgement = expectations.judge({ ...expectation, error }, ownEnding(test))
    return { ...test, outcome: { ...outcome, ...judgement } }
  })
  const isGone = ({ titles, kind }: SuiteError): boolean => {
    if (kind === undefined) return rules.verdictWithin(titles).runs === 'no'
    // The hooks of a suite with no test left do not run.
    const inside = tests.filter((test) => startsWith(test.titles, titles))
    return kind === 'teardown' && inside.length > 0 && !inside.some(willRun)
  }
  const faults = file.outcome.faults.filter((fault) => !isGone(fault))
  return { ...file, tests, outcome: { ...file.outcome, faults } }
}

/** The test with its own ending, and with the rule that leaves it out or expects it to fail. */
function applied(test: TestRecord, rules: FileRules): TestRecord {
  if (!willRun(test)) return test
  const { titles, cause } = test
  const omission =
    (cause === undefined ? undefined : omissionOf(rules.verdictWithin(titles.slice(0, -1)))) ??
    omissionOf(verdictOn(test, rules))
  if (omission) return { ...test, omission, expectation: undefined, outcome: undefined }
  if (cause !== undefined) return test
  const expectation = expectationAmong(rules.hits(titles))
  if (!test.outcome || (!expectation && !test.expectation)) return test
  const { status, messages } = ownEnding(test)
  const own = { status, message: messages[0], messages, known: undefined, unmet: undefined }
  return { ...test, expectation, outcome: { ...test.outcome, ...own } }
}
