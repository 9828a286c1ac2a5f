import type { Options } from '../config/definition.js'
import { Description } from '../model/description.js'
import { ownMessage } from '../model/thrown.js'
import { runningTree } from '../report/test-tree.js'
import { warningsOf, warningTexts } from '../report/warning.js'
import { describe, failureMessageOf, type FileRecord, type RunRecord } from '../run/record.js'
import { reportErrors } from './error-report.js'
import { inFolders } from './folders.js'
import { recordRun, type Launch } from './launch.js'
import { requested, type Request, type Runner } from './request.js'
import { Result, type Failure } from './result.js'

/** The API's `Runner` for an adapter. `options` are testfilter's own, on top of the config. */
export function createRunner(launch: Launch, options?: Options): Runner {
  const overrides = { options }
  return {
    async describe(request?: Request): Promise<Description> {
      if (request?.runner) return request.describe()
      const record = await recordRun(launch, {
        mode: 'list',
        overrides,
        request: requested(request),
      })
      const missing = missingFiles(record, request).map(({ description }) =>
        Description.file(description.path, { children: [description] }),
      )
      return inFolders([...record.files.flatMap(runningTree), ...missing])
    },
    async run(request?: Request): Promise<Result> {
      if (request?.runner) return request.run()
      const started = performance.now()
      const record = await recordRun(launch, { overrides, request: requested(request) })
      return resultOf(record, missingFiles(record, request), performance.now() - started)
    },
  }
}

/** An error for each requested file that the runner does not know, lest it pass for one without tests. */
function missingFiles({ settings, files }: RunRecord, request: Request | undefined): Failure[] {
  return (settings.requested ?? [])
    .filter((path) => !files.some((file) => Description.folder(path).contains(describe(file))))
    .flatMap((path) =>
      reportErrors(path, [`Cannot find the test file '${path}'`], requested(request)),
    )
}

function resultOf(record: RunRecord, missing: readonly Failure[], duration: number): Result {
  const { files, failure, ending } = record
  const statuses = files.flatMap(({ tests }) => tests.map(({ outcome }) => outcome?.status))
  const count = (wanted: string): number => statuses.filter((status) => status === wanted).length
  const [passed, failed] = [count('passed'), count('failed') + missing.length]
  const failures = [...files.flatMap(failuresOf), ...missing]
  const isExplained = failure?.kind === 'nothing-left' && missing.length > 0
  const errors = [...ending.errors, ...(failure && !isExplained ? [failure.message] : [])]
  if (!ending.success && failures.length + errors.length === 0)
    errors.push('the runner failed the run')
  const filesNotLoaded = files.filter(({ omission }) => omission).length
  const counts = { run: passed + failed, passed, failed, skipped: count('skipped'), filesNotLoaded }
  const warnings = warningsOf(record).map(warningTexts(files))
  return new Result({ counts, failures, errors, warnings, duration })
}

function failuresOf(file: FileRecord): Failure[] {
  const { path, project, tests, outcome } = file
  return [
    ...tests.flatMap((test) => {
      const { status, stack } = test.outcome ?? {}
      const message = ownMessage(failureMessageOf(test))
      return status === 'failed' ? { description: describe(file, test), message, stack } : []
    }),
    ...(outcome?.faults ?? []).map(({ titles, message, stack }) => {
      const description =
        titles.length === 0 ? describe(file) : Description.suite(path, titles, { project })
      return { description, message: ownMessage(message), stack }
    }),
  ]
}
