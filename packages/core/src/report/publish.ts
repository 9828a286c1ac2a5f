import { failureText, type RunRecord } from '../run/record.js'
import { annotation, isGitHubActions, withoutCommands } from './annotations.js'
import { summaryOf } from './summary.js'
import { warningsOf, warningTexts } from './warning.js'

/** Prints the summary of a run, and on GitHub an annotation for each warning. */
export function printSummary(record: RunRecord, withFailure: boolean): void {
  const { env, stderr } = process
  let lines = summaryOf(record)
  if (withFailure && record.failure) lines.push(failureText(record.failure.message))
  if (isGitHubActions(env)) {
    const textOf = warningTexts(record.files)
    const annotations = warningsOf(record).map((warning) =>
      annotation(warning.rule.place, textOf(warning), env),
    )
    lines = [...lines.map(withoutCommands), ...annotations]
  }
  if (lines.length > 0) stderr.write(`${lines.join('\n')}\n`)
}
