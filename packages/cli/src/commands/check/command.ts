import {
  annotation,
  grouped,
  isGitHubActions,
  nameRule,
  plural,
  reportedRule,
} from '#core/commands'
import { EXIT, type Answer, type Invocation } from '../../invocation.js'
import { asText, jsonLines, notesOf, paintFor } from '../../output.js'
import { runOnce } from '../../run-once.js'
import { CHECK_JOB, checkRules, type Review } from './check.js'
import { findingText, type Finding } from './finding.js'
import { fixFindings } from './fix.js'

export async function perform(invocation: Invocation): Promise<Answer> {
  const { fix, json } = invocation
  const { conclusion } = await runOnce(invocation, CHECK_JOB)
  const { settings, env, notes } = conclusion.policy
  const review = checkRules(conclusion)
  const { edits, removed, remaining } = fix
    ? fixFindings(review.findings, settings)
    : { edits: [], removed: [], remaining: review.findings }

  const paint = paintFor(invocation)
  const data = json
    ? jsonLines({ findings: remaining.map(reported), removed: removed.map(reportedRule) })
    : asText([
        ...removed.map((rule) => `${paint('green', 'removed')} ${nameRule(rule)}`),
        ...remaining.flatMap((finding) => [
          findingText(finding).replace(/^\w+/, (word) => paint('yellow', word)),
          ...(fix && finding.leftAlone ? [`  left alone: ${finding.leftAlone}`] : []),
        ]),
      ])
  const canFix = remaining.some(({ kind, leftAlone }) => kind === 'stale' && !leftAlone)
  const summary = [
    `testfilter: ${plural(review.total, 'rule')}`,
    removed.length > 0 && `${grouped(removed.length)} removed`,
    remaining.length > 0 ? plural(remaining.length, 'problem') : 'no problem',
    canFix && '--fix removes the stale rules',
  ]
  const annotations = isGitHubActions(env)
    ? remaining.map((finding) => annotation(finding.rule.place, findingText(finding), env))
    : []
  const messages = [
    summary.filter(Boolean).join(', '),
    ...notesOf({ notes: [...limitsOf(review), ...notes] }),
  ]
  const code = remaining.length > 0 ? EXIT.no : EXIT.ok
  return { code, data, edits, messages: [...asText(messages), ...annotations] }
}

function limitsOf({ inactive, unreadFiles }: Review): string[] {
  return [
    inactive > 0 && `not judged: ${plural(inactive, 'rule')} for another condition or profile`,
    unreadFiles > 0 &&
      `not judged: rules for tests in ${plural(unreadFiles, 'file')} that did not load`,
  ].flatMap((note) => note || [])
}

function reported(finding: Finding): object {
  const { kind, rule, other, leftAlone } = finding
  const message = findingText(finding)
  return { kind, message, rule: reportedRule(rule), other: other && reportedRule(other), leftAlone }
}
