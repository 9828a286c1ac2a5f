// `testfilter check`: loads every test file, runs no test, and reports what is wrong with the
// rules.
import {
  annotation,
  formatNumber,
  isGitHubActions,
  plural,
  printable,
  reportedNode,
  reportedRule,
} from '#core/commands'
import { auditScan, brokenFiles } from './audit.js'
import { EXIT, type CommandResult, type Invocation } from '../invocation.js'
import { asText, jsonLines, noteLines, paintFor } from '../../terminal/output.js'
import { changeText, reportedChange } from '../../editing/change-rules.js'
import { refuseInnerConfig } from '../../results/from-reports.js'
import { refuseWrongRoot } from '../../results/wrong-root.js'
import { runnersSetUp } from '../../runs/detect-runner.js'
import { runOnce } from '../../runs/run-once.js'
import { CHECK_OPTIONS, checkRules, type CheckResult } from './check.js'
import { findingText, type RuleFinding } from './finding.js'
import { fixFindings } from './fix.js'

export async function perform(invocation: Invocation<{ fix?: boolean }>): Promise<CommandResult> {
  const { fix, json } = invocation.flags
  const record = await runOnce(invocation, CHECK_OPTIONS)
  if (fix) refuseWrongRoot(record, invocation.env)
  if (fix) await refuseInnerConfig(record, invocation.env)
  const { env } = process
  const review = checkRules(record)
  const unseen = auditScan(record.files)
  const broken = brokenFiles(record.files).map(({ path }) => path)
  const { edits, changes, remaining } = fix
    ? fixFindings(review.findings, record, runnersSetUp(process.cwd()))
    : { edits: [], changes: [], remaining: review.findings }
  const removed = changes.filter(({ isRemoval }) => isRemoval)
  const narrowed = changes.filter(({ isRemoval }) => !isRemoval)

  const paint = paintFor(invocation.colour)
  const marked = (style: 'green' | 'yellow', line: string): string =>
    line.replace(/^\w+/, (word) => paint(style, word))
  const data = json
    ? jsonLines({
        findings: remaining.map(reported),
        removed: removed.map(({ rule }) => reportedRule(rule)),
        changed: narrowed.map(reportedChange),
        unseen: unseen.map(({ tests, message }) => ({ message, tests: tests.map(reportedNode) })),
        failedToLoad: broken.length > 0 ? broken : undefined,
      })
    : asText([
        ...changes.map((change) => marked('green', printable(changeText(change)))),
        ...remaining.flatMap((finding) => [
          marked('yellow', findingText(finding)),
          ...(fix && finding.leftAlone ? [`  left alone: ${finding.leftAlone}`] : []),
        ]),
        ...unseen.map(({ message }) => marked('yellow', message)),
      ])
  const canFix = remaining.some(({ kind, leftAlone }) => kind === 'stale' && !leftAlone)
  const problems = remaining.length + unseen.length
  const summary = [
    `testfilter: ${plural(review.total, 'rule')}`,
    removed.length > 0 && `${formatNumber(removed.length)} removed`,
    narrowed.length > 0 && `${formatNumber(narrowed.length)} narrowed`,
    problems > 0 ? plural(problems, 'problem') : 'no problem',
    broken[0] !== undefined &&
      `${plural(broken.length, 'file')} not checked for failing to load, such as ${printable(broken[0])}`,
    canFix && '--fix removes the stale rules',
  ]
  const annotations = isGitHubActions(env)
    ? remaining.map((finding) => annotation(finding.rule.place, findingText(finding), env))
    : []
  const messages = [
    summary.filter(Boolean).join(', '),
    ...noteLines([...limitsOf(review), ...record.notes]),
  ]
  const code = problems > 0 ? EXIT.no : EXIT.ok
  return { code, data, edits, messages: [...asText(messages), ...annotations] }
}

function limitsOf({ inactive, unreadFiles }: CheckResult): string[] {
  return [
    inactive > 0 && `not judged: ${plural(inactive, 'rule')} for another condition or profile`,
    unreadFiles > 0 &&
      `not judged: rules for tests in ${plural(unreadFiles, 'file')} that did not load`,
  ].flatMap((note) => note || [])
}

function reported(finding: RuleFinding): object {
  const { kind, rule, other, leftAlone, nearMiss } = finding
  const message = findingText(finding)
  return {
    kind,
    message,
    rule: reportedRule(rule),
    other: other && reportedRule(other),
    leftAlone,
    nearMiss,
  }
}
