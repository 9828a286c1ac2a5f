// The summary as GitHub's Markdown. It stays far below the 1 MiB that a step's summary may have.
import {
  countsText,
  firstFew,
  formatNumber,
  plural,
  printable,
  type Counts,
  type RunRecord,
} from '#core/commands'
import {
  causesOf,
  changesText,
  shareText,
  testsIn,
  totalsOf,
  type Cause,
  type Overview,
  type OverviewRule,
} from '#page'
import { failuresOf, isLoadError, testChangeText } from './text.js'
import { migrationLines } from './migration.js'

const MOST_LISTED = 20
const LONGEST_TEXT = 1000

/** The lines of the summary. */
export function markdownOf(
  overview: Overview,
  record: RunRecord,
  counts: Counts,
  warnings: readonly string[],
): string[] {
  const { title, problems, platforms, files, fates, rules, notes, changes } = overview
  const results = platforms.map(({ description, hasResults }, at) => {
    const totals = totalsOf(files, fates, at)
    const { passed, failed, known, leftOut } = totals
    const ran = [passed, failed].map((count) => (hasResults ? formatNumber(count) : '–'))
    const cells = [
      shareText(totals, hasResults),
      ...ran,
      formatNumber(known),
      formatNumber(leftOut),
    ]
    return `| ${escape(description)} | ${cells.join(' | ')} |`
  })
  const failures = failuresOf(overview, record).map(
    ({ selector, cause, platforms: where }) =>
      `${code(selector)}${platforms.length > 1 ? ` on ${escape(where.join(', '))}` : ''}${isLoadError(selector) ? '' : `: ${code(cause)}`}`,
  )
  const causes = causesOf(overview)
  const causeRow = ({ text, totals, files: held, rules: own }: Cause): string => {
    const issues = new Set([...own].flatMap((at) => issueText(rules[at]) ?? []))
    const tests = testsIn(totals)
    return `| ${code(text).replaceAll('|', '\\|')} | ${tests > 0 ? formatNumber(tests) : ''} | ${formatNumber(held.size)} | ${[...issues].slice(0, 3).join(', ')} |`
  }
  const isCounted = platforms.every(({ hasResults }) => hasResults)
  const verdict = problems.length > 0 ? '❌ Failed' : isCounted ? '✅ Passed' : 'Results unknown'
  const blocks = [
    [`## ${verdict}: ${escape(title)}`],
    list(problems.map(code)),
    ...(changes
      ? [
          [`### Against the base: ${changesText(changes)}`],
          list(changes.map((each) => testChangeText(each, platforms.length, code))),
        ]
      : []),
    [
      '| Platform | Passing | Passed | Failed | Failed as known | Left out |',
      '| --- | --: | --: | --: | --: | --: |',
      ...results,
    ],
    [`testfilter: ${countsText(counts) || 'nothing left out'}.`],
    ...section('Failures', list(failures)),
    ...section(
      'Migration',
      list((overview.migration ? migrationLines(overview.migration) : []).map(code)),
    ),
    ...section('Warnings', list(warnings.map(code))),
    ...section(
      causes.length > MOST_LISTED
        ? `The first ${MOST_LISTED} of ${plural(causes.length, 'cause')}`
        : 'Causes',
      causes.length > 0
        ? [
            '| Cause | Tests | Files | Issues |',
            '| --- | --: | --: | --- |',
            ...causes.slice(0, MOST_LISTED).map(causeRow),
          ]
        : [],
    ),
    ...section('Notes', list(notes.map(code))),
  ]
  return blocks.flatMap((block) => (block.length > 0 ? [...block, ''] : []))
}

function section(heading: string, lines: string[]): string[][] {
  return lines.length > 0 ? [[`### ${heading}`], lines] : []
}

function list(items: readonly string[]): string[] {
  const shown = firstFew(items, MOST_LISTED, (count) => `and ${formatNumber(count)} more`)
  return shown.map((item) => `- ${item}`)
}

function issueText({ issue, link }: Partial<OverviewRule> = {}): string | undefined {
  if (link) return `<${link.replace(/[|<>`\\]/g, encodeURIComponent)}>`
  return issue && code(issue).replaceAll('|', '\\|')
}

/** Only in a code span does GitHub make no link of an address, an @name or a #12. */
function code(text: string): string {
  // Renderers differ on whether such a backslash would undo the escape of a bar in a table.
  const plain = printable(text.slice(0, LONGEST_TEXT)).replaceAll('\\|', '\\u007c')
  const longest = Math.max(0, ...(plain.match(/`+/g) ?? []).map(({ length }) => length))
  const fence = '`'.repeat(longest + 1)
  const pad = longest > 0 || plain === '' ? ' ' : ''
  return `${fence}${pad}${plain}${pad}${fence}`
}

/** For names of packages and platforms. */
function escape(text: string): string {
  return printable(text).replace(/[^\p{L}\p{N} ,./-]/gu, (sign) => `&#${sign.codePointAt(0)};`)
}
