import { messageOf } from '../platform/problem.js'
import { writeAtomically } from '../platform/write-atomically.js'
import type { Policy } from '../run/policy.js'
import { annotation, isGitHubActions, withoutCommands } from './annotations.js'
import type { Conclusion } from './conclusion.js'
import { reportOf } from './json-report.js'
import { failureText, seedText, summaryOf } from './summary.js'
import { warningText } from './warning.js'

/** At the start too, because a run that the order breaks may never reach its summary. */
export function announceSeed({ seed, job }: Policy): void {
  if (seed !== undefined && !job.quiet) process.stderr.write(`testfilter: ${seedText(seed)}\n`)
}

/** Writes the report and prints the summary. A report that cannot be written fails the run. */
export function publish(found: Conclusion, printsFailure: boolean): Conclusion {
  const { job, env } = found.policy
  const conclusion = job.collectOnly ? found : writeReport(found)
  if (job.quiet) return conclusion
  let lines = summaryOf(conclusion)
  if (printsFailure && conclusion.failure) lines.push(failureText(conclusion.failure.message))
  if (isGitHubActions(env)) {
    const annotations = conclusion.warnings.map((warning) =>
      annotation(warning.rule.place, warningText(warning), env),
    )
    lines = [...lines.map(withoutCommands), ...annotations]
  }
  if (lines.length > 0) process.stderr.write(`${lines.join('\n')}\n`)
  return conclusion
}

function writeReport(conclusion: Conclusion): Conclusion {
  const file = conclusion.policy.settings.report
  if (file === undefined) return conclusion
  try {
    writeAtomically(file, `${JSON.stringify(reportOf(conclusion), undefined, 2)}\n`)
    return conclusion
  } catch (error) {
    const messages = [
      conclusion.failure?.message ?? [],
      `cannot write the report, ${file}: ${messageOf(error)}`,
    ]
    return { ...conclusion, failure: { kind: 'error', message: messages.flat().join('\n  ') } }
  }
}
