import type { Options } from '../config/definition.js'
import { Description, titlesKey } from '../model/description.js'
import { inFolders, prune } from '../model/tree.js'
import { TestFilterError } from '../platform/problem.js'
import type { Conclusion } from '../report/conclusion.js'
import { warningText } from '../report/warning.js'
import { willRun, type FileAccount } from '../run/account.js'
import { reportErrors } from './error-report.js'
import { jobOf } from './job-of.js'
import { runJob, type Launch, type RunnerVerdict } from './launch.js'
import type { Request, Runner } from './request.js'
import { Result, type Failure } from './result.js'

/** `options` are testfilter's own, on top of the config. */
export function createRunner(launch: Launch, options?: Options): Runner {
  return {
    async describe(request?: Request): Promise<Description> {
      if (request?.runner) return request.describe()
      const { conclusion } = await runJob(launch, { ...jobOf(request), options, collectOnly: true })
      const missing = missingFiles(conclusion, request).map(({ description }) =>
        Description.file(description.path, { children: [description] }),
      )
      return inFolders([...conclusion.files.flatMap(runningTree), ...missing])
    },
    async run(request?: Request): Promise<Result> {
      if (request?.runner) return request.run()
      const started = performance.now()
      const { conclusion, verdict } = await runJob(launch, { ...jobOf(request), options })
      return resultOf(
        conclusion,
        verdict,
        missingFiles(conclusion, request),
        performance.now() - started,
      )
    },
  }
}

/** The file with just the tests and errors that would run, or nothing if there are none. */
export function runningTree({
  description,
  tree,
  entries = [],
  outcome,
}: FileAccount): Description[] {
  const [fault] = outcome?.faults ?? []
  if (!tree && fault)
    throw new TestFilterError(`cannot collect ${description.selector}: ${fault.message}`)
  const running = new Set(entries.filter(willRun).map((entry) => entry.description))
  return tree ? prune(tree, (node) => running.has(node)) : []
}

/** A requested file that the runner does not know must not pass for one without tests. */
function missingFiles({ policy, files }: Conclusion, request: Request | undefined): Failure[] {
  return (policy.requested ?? [])
    .filter((requested) => !files.some(({ description }) => requested.contains(description)))
    .flatMap(({ path }) => reportErrors(path, [`Cannot find the test file '${path}'`], request))
}

function resultOf(
  conclusion: Conclusion,
  verdict: RunnerVerdict,
  missing: readonly Failure[],
  duration: number,
): Result {
  const { files, failure, warnings } = conclusion
  const tests = files.flatMap(({ outcome }) => outcome?.tests ?? [])
  const count = (wanted: string): number => tests.filter(({ status }) => status === wanted).length
  const [passed, failed] = [count('passed'), count('failed') + missing.length]
  const failures = [...files.flatMap(failuresOf), ...missing]
  const isExplained = failure?.kind === 'nothing-left' && missing.length > 0
  const errors = [...verdict.errors, ...(failure && !isExplained ? [failure.message] : [])]
  if (!verdict.success && failures.length + errors.length === 0)
    errors.push('the runner failed the run')
  const filesNotLoaded = files.filter(({ omission }) => omission).length
  const counts = { run: passed + failed, passed, failed, skipped: count('skipped'), filesNotLoaded }
  return new Result({ counts, failures, errors, warnings: warnings.map(warningText), duration })
}

function failuresOf({ description: file, entries = [], outcome }: FileAccount): Failure[] {
  const { path, project } = file
  const known = new Map(
    entries.map(({ description }) => [titlesKey(description.titles), description]),
  )
  const failed = (outcome?.tests ?? []).filter(({ status }) => status === 'failed')
  return [
    ...failed.map(({ titles, message = '', stack }) => {
      const description =
        known.get(titlesKey(titles)) ?? Description.test(path, titles, { project })
      return { description, message, stack }
    }),
    ...(outcome?.faults ?? []).map(({ titles, message, stack }) => {
      const description = titles.length === 0 ? file : Description.suite(path, titles, { project })
      return { description, message, stack }
    }),
  ]
}
