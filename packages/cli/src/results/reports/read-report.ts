// Reads JSON reports, from files and folders, as the records of their runs.
import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { join } from 'node:path'
import {
  compareText,
  decodeText,
  messageOf,
  packageNameOf,
  printable,
  ruleReader,
  TestFilterError,
  type Report,
  type RuleReader,
  type RunRecord,
} from '#core/commands'
import { firstReleaseRecord } from './first-release.js'
import { checkFirstReleaseShape, checkLaterShape } from './report-shape.js'
import { recordOf } from './to-record.js'

export interface StoredRun {
  /** The report's path, as the user would write it. */
  readonly name: string
  /** Equal for copies of one report. */
  readonly digest: string
  readonly package: string | null
  /** Such a record has no facts but its runner, and only the tests that were left out or known. */
  readonly isFirstRelease: boolean
  /** Its paths start at the root that it was read for. It holds no stack. */
  readonly record: RunRecord
}

/** The reports of one project, by name. Throws a `TestFilterError` that names each bad one. */
export function readReports(paths: readonly string[], root: string): StoredRun[] {
  const problems: string[] = []
  function attempt<T>(name: string, read: () => T[]): T[] {
    try {
      return read()
    } catch (error) {
      problems.push(`cannot read the report ${name}: ${messageOf(error)}`)
      return []
    }
  }
  const readRule = ruleReader(root)
  const readPath = (path: string): StoredRun[] => {
    if (!existsSync(path)) throw new Error('there is no such file or folder')
    if (!statSync(path).isDirectory()) return readRun(path, root, readRule, false)
    const before = problems.length
    const runs = jsonFilesIn(path).flatMap((name) =>
      attempt(name, () => readRun(name, root, readRule, true)),
    )
    if (runs.length === 0 && problems.length === before) throw new Error('this folder holds none')
    return runs
  }
  const runs = paths
    .flatMap((path) => attempt(path, () => readPath(path)))
    .toSorted((a, b) => compareText(a.name, b.name))
  const [first, ...others] = runs.filter(({ isFirstRelease }) => !isFirstRelease)
  for (const other of others) {
    if (first && other.package !== first.package)
      problems.push(
        `${other.name} is a report of ${projectText(other.package)}, and ${first.name} of ${projectText(first.package)}`,
      )
  }
  refuse(problems)
  return runs
}

/** For commands that edit the rules at `root`: also refuses what says nothing of its tests. */
export function readOwnReports(paths: readonly string[], root: string): StoredRun[] {
  const runs = readReports(paths, root)
  const own = packageNameOf(root)
  refuse(
    runs.flatMap(({ name, isFirstRelease, record: { files }, package: theirs }) => {
      if (isFirstRelease)
        return `${name} was written by the first release of testfilter, and has no test results; run the tests again with this version`
      if (theirs !== own)
        return `${name} is a report of another project: of ${projectText(theirs)}, and this is ${projectText(own)}`
      if (files.length > 0 && !files.some(({ path }) => existsSync(join(root, path))))
        return `${name} is a report of another project: none of its test files is here, such as ${files[0]?.path}`
      return []
    }),
  )
  return runs
}

function refuse(problems: readonly string[]): void {
  if (problems.length > 0)
    throw new TestFilterError(problems.map((text) => `testfilter: ${printable(text)}`).join('\n'))
}

function projectText(name: string | null): string {
  return name === null ? 'a package without a name' : `the package "${name}"`
}

/** Follows links, each folder once. */
function jsonFilesIn(folder: string, seen = new Set<string>()): string[] {
  if (seen.has(realpathSync(folder))) return []
  seen.add(realpathSync(folder))
  return readdirSync(folder).flatMap((name) => {
    const path = join(folder, name)
    if (!statSync(path, { throwIfNoEntry: false })?.isDirectory())
      return /\.json$/i.test(name) ? path : []
    return name === 'node_modules' ? [] : jsonFilesIn(path, seen)
  })
}

function readRun(
  name: string,
  root: string,
  readRule: RuleReader,
  mayBeOther: boolean,
): StoredRun[] {
  const bytes = readFileSync(name)
  const value = parse(decodeText(bytes).text)
  const { version } = value as { version?: unknown }
  if (typeof version === 'number' && version > 1 && (!mayBeOther || 'runner' in value))
    throw new Error(`it is of version ${version}, so it needs a later testfilter`)
  // A folder of CI's artifacts may also hold coverage, durations, or what `report --json` printed.
  const isReport = ('runner' in value || 'leftOut' in value) && !('reports' in value)
  if (!isReport && mayBeOther && Object.keys(value).length > 0) return []
  if (!isReport || version !== 1) throw new Error('it is not the JSON report of a test run')
  if ((value as Partial<Report>).ending?.isUnfinished)
    throw new Error(
      'it is unfinished: its run failed to start, crashed, bailed out, was killed or still goes on',
    )
  const isFirstRelease = !['facts', 'files', 'rules', 'ending'].some((key) => key in value)
  const flaw =
    checkFirstReleaseShape(value) ?? (isFirstRelease ? undefined : checkLaterShape(value))
  if (flaw !== undefined) throw new Error(`it is malformed, at ${flaw.slice(1)}`)
  const report = value as Report
  const record = (isFirstRelease ? firstReleaseRecord : recordOf)(report, root, readRule)
  const digest = createHash('sha1').update(bytes).digest('hex')
  return [{ name, digest, package: report.package ?? null, isFirstRelease, record }]
}

function parse(text: string): object {
  if (text.trim() === '') throw new Error('it is empty')
  try {
    return Object(JSON.parse(text)) as object
  } catch (error) {
    const isCutOff = /^\s*\{/.test(text) && !/\n\}\s*$/.test(text)
    throw new Error(isCutOff ? 'it is cut off' : `it is not JSON: ${messageOf(error)}`, {
      cause: error,
    })
  }
}
