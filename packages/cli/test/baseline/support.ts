import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { reportText, type RunOptions, type RunRecord } from '#core/commands'
import { baselineOf } from '../../src/commands/baseline/baseline.js'
import type { BaselineOptions } from '../../src/commands/baseline/plan.js'
import { Draft } from '../../src/editing/draft.js'
import { resultsOfReports } from '../../src/results/from-reports.js'
import type { Rerun, RunResults, RerunRequest } from '../../src/results/reruns.js'
import { drive, type Suite } from '../support/drive.js'

export const fails = (title: string, message = 'no') => ({ test: title, fails: message })

export const outcomes = ({ files }: RunRecord) =>
  files.flatMap(({ tests }) => tests.flatMap(({ outcome }) => outcome ?? []))
export const failures = (record: RunRecord) => [
  ...(record.failure?.kind === 'count' ? [record.failure] : []),
  ...outcomes(record).filter(({ status }) => status === 'failed'),
  ...record.files.flatMap(({ outcome }) => outcome?.faults ?? []),
]
/** The names of the tests that ran and passed by themselves. */
export const passing = ({ files }: RunRecord) =>
  files.flatMap(({ path, tests }) =>
    tests
      .filter(({ outcome }) => outcome?.status === 'passed' && outcome.known === undefined)
      .map(({ titles }) => JSON.stringify([path, ...titles])),
  )

export function write(draft: Pick<Draft, 'edits'>) {
  for (const { file, content } of draft.edits) writeFileSync(file, content)
}

export const read = (root: string, name: string) =>
  existsSync(join(root, name)) ? readFileSync(join(root, name), 'utf8') : undefined

/** A suite that may depend on how often it has run, and on the rules that it runs under. */
export type Changing = Suite | ((run: number, rules: string) => Suite)

/** Stands in for a runner. `trials` lists what it was asked for. */
export function trying(
  root: string,
  suite: Changing,
  overrides: RunOptions['overrides'] = {},
  info = {},
) {
  const trials: RerunRequest[] = []
  const rerun: Rerun = async (request) => {
    const { files, drafts, withExcluded } = request
    const rules = Object.values(drafts ?? {}).join('')
    const run = trials.push(request)
    const env = { ...overrides.env, TESTFILTER_EXCLUDED: withExcluded ? 'too' : '' }
    const record = await drive(
      root,
      typeof suite === 'function' ? suite(run, rules) : suite,
      {
        mode: 'trial',
        overrides: { ...overrides, env, drafts },
        request: { files },
      },
      info,
    )
    return { record }
  }
  return { rerun, trials }
}

/** Such as "win32", or "linux 22.1.0 arm64". */
export type Machine = string

/** Runs a suite as if on another machine. */
export async function driveOn(
  machine: Machine,
  ...[root, suite, ...rest]: Parameters<typeof drive>
) {
  const [platform, node = '22.0.0', arch = 'x64'] = machine.split(' ')
  const saved = Object.getOwnPropertyDescriptors(process)
  const versions = { ...process.versions, node }
  for (const key of Object.keys(suite)) {
    const file = join(root, key.replace(/^.*:/, ''))
    mkdirSync(dirname(file), { recursive: true })
    writeFileSync(file, '')
  }
  for (const [key, value] of Object.entries({ platform, arch, versions }))
    Object.defineProperty(process, key, { value, configurable: true })
  try {
    return await drive(root, suite, ...rest)
  } finally {
    for (const key of ['platform', 'arch', 'versions'])
      Object.defineProperty(process, key, saved[key]!)
  }
}

/** Throws where `baseline` refuses to write anything. */
export async function baselineBy(
  evidence: RunResults,
  as = 'exclude',
  options: Partial<BaselineOptions> = {},
) {
  const baseline = await baselineOf(evidence, {
    base: new Draft(),
    keepsRunning: () => as === 'failing',
    isSameCode: evidence.rerun !== undefined,
    ...options,
  })
  if (typeof baseline === 'string') throw new Error(baseline)
  return baseline
}

/** Through real reports, whose names keep the order of the records. */
export async function asReports(root: string, records: readonly RunRecord[], ruleFile?: string) {
  const paths = records.map((record, index) => {
    const file = join(root, `report-${String(index).padStart(2, '0')}.json`)
    // Equal reports would count as copies of one.
    writeFileSync(file, reportText({ ...record, notes: [`run ${index}`] }))
    return file
  })
  return resultsOfReports(paths, { folder: root, env: {}, ruleFile })
}
