// What the page is drawn from. The command's text, Markdown and JSON count from it too.

/**
 * Of a test: `passed`, `known` (it failed as a rule allows), `leftOut`, `failed`, `skipped` (by the
 * runner itself) or `missing` (it has no result).
 * Of a file or suite whose tests are unknown: `unloaded` (by a rule) or `broken`.
 */
export type Standing = (typeof STANDINGS)[number]

/** From the worst to the best. */
export const STANDINGS = [
  'failed',
  'broken',
  'missing',
  'known',
  'leftOut',
  'unloaded',
  'passed',
  'skipped',
] as const

export interface Fate {
  readonly standing: Standing
  /** One line. Fates that share it are mended together. */
  readonly cause?: string
  readonly message?: string
  /** A position in `rules`. */
  readonly rule?: number
}

/**
 * A test's titles; for each platform a position in `fates`, or -1 where it does not exist; and its
 * selector, unless that is just the file's with the titles after it.
 */
export type Row = readonly [titles: readonly string[], fates: readonly number[], selector?: string]

export interface OverviewFile {
  readonly path: string
  readonly selector: string
  readonly project?: string
  readonly rows: readonly Row[]
}

export interface OverviewRule {
  readonly text: string
  readonly place: string
  readonly reason?: string
  readonly issue?: string
  /** The issue, if it is an http or https address. */
  readonly link?: string
  readonly owner?: string
  readonly expires?: string
  readonly when?: string
  readonly isStale?: boolean
  readonly isExpired?: boolean
}

/** What became of a test since the base, or of all tests of a file. */
export interface OverviewChange {
  readonly change: 'broken' | 'silenced' | 'vanished' | 'mended' | 'added' | 'moved'
  readonly selector: string
  readonly path: string
  readonly project?: string
  /** Empty for a whole file. */
  readonly titles: readonly string[]
  readonly tests: number
  /** Their labels. */
  readonly platforms: readonly string[]
  /** Its cause, why it is left out, or where it came from. */
  readonly detail?: string
}

export interface Overview {
  readonly title: string
  /** Of the latest report, as YYYY-MM-DD. */
  readonly day: string
  readonly platforms: readonly {
    readonly label: string
    readonly description: string
    readonly runner?: string
    /** Not if its reports are of the first release, which name no test that passed. */
    readonly hasResults: boolean
  }[]
  readonly problems: readonly string[]
  readonly notes: readonly string[]
  readonly rules: readonly OverviewRule[]
  readonly fates: readonly Fate[]
  readonly files: readonly OverviewFile[]
  /** With a base to compare with. The worst come first. */
  readonly changes?: readonly OverviewChange[]
  readonly migration?: Migration
}

/** How far a suite under `fallback` has moved from that runner to the other. */
export interface Migration {
  readonly from: string
  readonly to: string
  readonly files: { readonly moved: number; readonly all: number }
  readonly tests: Migration['files']
  /** Why files stay on the fallback, the commonest cause first. A file may have several. */
  readonly holds: readonly { readonly cause: string; readonly files: number }[]
}

export type Totals = Record<Standing, number>

export function selectorOf(file: Pick<OverviewFile, 'selector'>, row: Row): string {
  return row[2] ?? [file.selector, ...row[0]].join(' > ')
}

export function noTotals(): Totals {
  return {
    passed: 0,
    known: 0,
    leftOut: 0,
    failed: 0,
    missing: 0,
    skipped: 0,
    unloaded: 0,
    broken: 0,
  }
}

/** A row's standing on one platform, or else its worst on any. */
export function standingOf(
  [, cells]: Row,
  fates: readonly Fate[],
  platform?: number,
): Standing | undefined {
  if (platform !== undefined) return fates[cells[platform] ?? -1]?.standing
  let worst: Standing | undefined
  for (const at of cells) {
    const own = fates[at]?.standing
    if (!worst || (own && own !== worst && STANDINGS.indexOf(own) < STANDINGS.indexOf(worst)))
      worst = own
  }
  return worst
}

/** Whether no other platform has the standing that the row has on this one. */
export function isOnlyOn([, cells]: Row, fates: readonly Fate[], platform: number): boolean {
  const own = fates[cells[platform] ?? -1]?.standing
  return cells.every((cell, at) => at === platform || fates[cell]?.standing !== own)
}

export function totalsOf(
  files: readonly Pick<OverviewFile, 'rows'>[],
  fates: readonly Fate[],
  platform?: number,
): Totals {
  const totals = noTotals()
  for (const { rows } of files) {
    for (const row of rows) {
      const standing = standingOf(row, fates, platform)
      if (standing) totals[standing]++
    }
  }
  return totals
}

/** The tests that could pass. Those that the suite itself skips are no part of a port. */
export function testsIn({ passed, known, leftOut, failed, missing }: Totals): number {
  return passed + known + leftOut + failed + missing
}

/** Rounded down, so that only a finished port shows 100%. */
export function shareText(totals: Totals, hasResults: boolean): string {
  const tests = testsIn(totals)
  if (tests === 0 || !hasResults) return '–'
  return totals.passed === tests
    ? '100%'
    : `${(Math.floor((totals.passed * 1000) / tests) / 10).toFixed(1)}%`
}

export interface Cause {
  readonly text: string
  /** The worst standing of each row that has this cause. */
  readonly totals: Totals
  readonly files: ReadonlySet<OverviewFile>
  readonly platforms: ReadonlySet<number>
  readonly rules: ReadonlySet<number>
}

/** By the tests that each holds back, and then by its files. */
export function causesOf({ files, fates }: Pick<Overview, 'files' | 'fates'>): Cause[] {
  const causes = new Map<
    string,
    Cause & { files: Set<OverviewFile>; platforms: Set<number>; rules: Set<number> }
  >()
  for (const file of files) {
    for (const [titles, cells] of file.rows) {
      cells.forEach((at, platform) => {
        const { cause: text, rule } = fates[at] ?? {}
        if (text === undefined) return
        const cause = causes.get(text) ?? {
          text,
          totals: noTotals(),
          files: new Set(),
          platforms: new Set(),
          rules: new Set(),
        }
        causes.set(text, cause)
        cause.files.add(file)
        cause.platforms.add(platform)
        if (rule !== undefined) cause.rules.add(rule)
        const own = cells.filter((other) => fates[other]?.cause === text)
        const standing = standingOf([titles, own], fates)
        if (standing && cells.indexOf(own[0] ?? -1) === platform) cause.totals[standing]++
      })
    }
  }
  return [...causes.values()].toSorted(
    (a, b) => testsIn(b.totals) - testsIn(a.totals) || b.files.size - a.files.size,
  )
}

/** Such as "2 broken, 200 silenced". */
export function changesText(changes: readonly OverviewChange[]): string {
  const counts = new Map<string, number>()
  for (const { change, tests } of changes) counts.set(change, (counts.get(change) ?? 0) + tests)
  return (
    [...counts].map(([change, tests]) => `${tests.toLocaleString('en')} ${change}`).join(', ') ||
    'no change'
  )
}
