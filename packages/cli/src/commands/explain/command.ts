// `testfilter explain`: prints why each test runs or does not, for people or as JSON.
import {
  doubtText,
  nameRule,
  printable,
  reportedNode,
  reportedRule,
  type Rule,
} from '#core/commands'
import { EXIT, type CommandResult, type Invocation } from '../invocation.js'
import { asText, jsonLines, noteLines, paintFor, type Paint } from '../../terminal/output.js'
import { runOnce } from '../../runs/run-once.js'
import { explain, isSame, type Explanation } from './explain.js'

export async function perform(invocation: Invocation): Promise<CommandResult> {
  const [selector = ''] = invocation.operands
  const { json } = invocation.flags
  const record = await runOnce(invocation, { mode: 'explain', request: { focus: selector } })
  const { explanations, nearMisses } = explain(record)
  const paint = paintFor(invocation.colour)
  const isEmpty = explanations.length === 0
  const data = json
    ? jsonLines({ tests: explanations.map(reported), nearMisses })
    : asText([
        ...explanations.flatMap((explanation) => linesOf(explanation, paint)),
        ...doubtLines(explanations),
      ])
  const messages = [
    ...(isEmpty
      ? [`testfilter: no test that the runner finds matches ${printable(selector)}`]
      : []),
    ...nearMisses.map((miss) => `  ${miss}`),
    ...noteLines(record.notes),
  ]
  return { code: isEmpty ? EXIT.no : EXIT.ok, data, messages: asText(messages) }
}

function doubtLines(explanations: readonly Explanation[]): string[] {
  const lines = explanations.flatMap(({ description: { path }, doubt }) =>
    (doubt ? [doubt, ...(doubt.others ?? [])] : []).map(
      (each) => `the scan cannot rule out ${printable(path)}: ${doubtText(each)}`,
    ),
  )
  return [...new Set(lines)]
}

function linesOf(explanation: Explanation, paint: Paint): string[] {
  const { description, verdict, omissions, rule, selectedBy, expectation } = explanation
  const { selector, project, tags } = description
  // Under TESTFILTER_EXCLUDED, an exclusion wins among the rules and yet leaves nothing out.
  const isTold = omissions.some((omission) => isSame(omission.rule, rule))
  const decision = rule?.effect === 'include' ? 'included by' : 'set aside'
  const details = [
    ...omissions.map(({ by, reason, rule: decider }) =>
      decider ? `excluded by ${reason}` : `left out by ${by}: ${reason.replace(/^tags: /, '')}`,
    ),
    ...(rule && !isTold ? [`${decision} ${nameRule(rule)}`] : []),
    ...explanation.beaten.map((other) => `beats ${nameRule(other)}`),
    ...(selectedBy ? [`selected by ${nameRule(selectedBy)}`] : []),
    ...(expectation ? [`${expectedText(expectation)}, by ${nameRule(expectation)}`] : []),
    ...(explanation.slow ? [`has more time, by ${nameRule(explanation.slow)}`] : []),
    ...(explanation.retry ? [`has more tries, by ${nameRule(explanation.retry)}`] : []),
    ...explanation.turns.map((each) => `${turnText(each)}, by ${nameRule(each)}`),
    ...explanation.others.map((other) => `also matched by ${nameRule(other)}`),
    ...explanation.inactive.map(
      ({ rule: other, why }) => `not applied: ${nameRule(other)}: ${printable(why)}`,
    ),
    ...(tags.length > 0 ? [printable(`tags: ${tags.join(', ')}`)] : []),
  ]
  const style = verdict === 'runs' ? 'green' : verdict === 'idle' ? 'yellow' : 'red'
  return [
    project ? `${selector} [${printable(project)}]` : selector,
    `  ${paint(style, verdictText(explanation))}`,
    ...details.map((line) => `    ${line}`),
  ]
}

function turnText({ effect, group }: Rule): string {
  if (effect === 'alone') return 'its file runs alone'
  return `its file takes turns${group === undefined ? '' : ` in the group ${printable(group)}`}`
}

function expectedText({ effect, count }: Rule): string {
  if (effect === 'passing') return 'must pass'
  if (count === undefined) return effect === 'flaky' ? 'may fail' : 'must fail'
  return `may fail, as one of ${effect === 'flaky' ? 'at most' : 'exactly'} ${count} in its file`
}

function verdictText({ description: { kind }, verdict, rule }: Explanation): string {
  if (kind === 'file')
    return verdict === 'idle' ? 'not loaded by the runner' : 'not loaded, so its tests are unknown'
  if (kind === 'error') return verdict === 'runs' ? 'reported as a failing test' : 'not reported'
  if (verdict === 'idle') return "skipped by the runner (.skip, .todo, another test's .only, or -t)"
  if (verdict === 'left-out') return 'skipped'
  return rule ? 'runs' : 'runs, since nothing leaves it out'
}

function reported(explanation: Explanation): object {
  const { description, verdict, omissions, rule, selectedBy, expectation } = explanation
  return {
    ...reportedNode(description),
    tags: description.tags,
    turns: explanation.turns.length > 0 ? explanation.turns.map(reportedRule) : undefined,
    verdict,
    leftOutBy: omissions.map((omission) => ({
      ...omission,
      rule: omission.rule && reportedRule(omission.rule),
    })),
    rule: rule && reportedRule(rule),
    beaten: explanation.beaten.map(reportedRule),
    others: explanation.others.map(reportedRule),
    selectedBy: selectedBy && reportedRule(selectedBy),
    expectation: expectation && reportedRule(expectation),
    slow: explanation.slow && reportedRule(explanation.slow),
    retry: explanation.retry && reportedRule(explanation.retry),
    doubt: explanation.doubt,
    inactive: explanation.inactive.map(({ rule: other, why }) => ({ ...reportedRule(other), why })),
  }
}
