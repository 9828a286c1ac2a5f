// The top of the page: how far the port is.
import { bar, dot, standingsIn, totalsText, WORDS } from './bar.js'
import { counted, el, figure } from './dom.js'
import { isOnlyOn, shareText, STANDINGS, testsIn, totalsOf, type Overview } from './overview.js'
import { addressOf, type Query } from './query.js'

/** With more, the squares would be too small to point at. */
const MOST_SQUARES = 1200

export function progress(overview: Overview): HTMLElement {
  const { files, fates, platforms } = overview
  const totals = totalsOf(files, fates)
  const tests = testsIn(totals)
  const isCounted = platforms.some(({ hasResults }) => hasResults)
  const where = [
    overview.migration ? ' wherever they run' : platforms.length > 1 ? ' on every platform' : '',
    totals.unloaded > 0 ? ', in the files that load' : '',
  ].join('')
  const legend = standingsIn(totals).map((standing) =>
    el(
      'a',
      { href: addressOf({ standing }) },
      el('b', '', figure(totals[standing])),
      el(
        'span',
        '',
        dot(standing),
        standing === 'unloaded'
          ? `${totals.unloaded === 1 ? 'file or suite' : 'files or suites'} not loaded`
          : WORDS[standing],
      ),
    ),
  )
  return el(
    'section',
    { class: 'card progress', 'aria-label': 'Progress' },
    el(
      'div',
      '',
      el(
        'h2',
        '',
        el('b', 'share', shareText(totals, isCounted)),
        el(
          'span',
          '',
          isCounted
            ? ` ${figure(totals.passed)} of ${counted(tests, 'test')} pass${where}`
            : ' These reports do not say which tests passed',
        ),
      ),
      platforms.length > 1
        ? el('ul', 'platforms', ...platforms.map((each, at) => platform(overview, each, at)))
        : bar(totals),
      el('div', 'legend', ...legend),
    ),
    files.length > 0 && files.length <= MOST_SQUARES && squares(overview),
  )
}

/** One platform's bar, and a link to each of its counts. */
function platform(
  { files, fates }: Overview,
  { label, description, hasResults }: Overview['platforms'][number],
  at: number,
): HTMLElement {
  const totals = totalsOf(files, fates, at)
  const rows = files.flatMap((file) => file.rows.filter((row) => isOnlyOn(row, fates, at)))
  const alone = totalsOf([{ rows }], fates, at)
  const link = (text: string, query: Query): HTMLElement =>
    el('a', { href: addressOf({ platform: String(at), ...query }) }, text)
  const counts = standingsIn(totals).map((standing) =>
    el(
      'span',
      '',
      link(`${figure(totals[standing])} ${WORDS[standing]}`, { standing }),
      standing !== 'passed' &&
        alone[standing] > 0 &&
        link(` (${figure(alone[standing])} only here)`, { standing, only: 'yes' }),
    ),
  )
  return el(
    'li',
    '',
    el(
      'a',
      { href: addressOf({ platform: String(at) }), title: description },
      el('span', '', label),
      bar(totals),
      el('b', '', shareText(totals, hasResults)),
    ),
    el('p', 'notes', ...counts),
  )
}

/** A square for each file. The folders say the same, so a keyboard or a screen reader skips these. */
function squares({ files, fates }: Overview): HTMLElement {
  const grid = el('div', { class: 'squares', 'aria-hidden': 'true' })
  let clean = 0
  for (const file of files) {
    const totals = totalsOf([file], fates)
    const standing = STANDINGS.find((each) => totals[each] > 0) ?? 'skipped'
    if (standing === 'passed') clean++
    const title = `${file.path}\n${totalsText(totals)}`
    grid.append(
      el('a', {
        class: `fill ${standing}`,
        href: addressOf({ path: file.path }),
        title,
        tabindex: '-1',
      }),
    )
  }
  const size = Math.sqrt(52_000 / files.length) - 3
  grid.style.setProperty('--size', `${Math.round(Math.min(26, Math.max(5, size)))}px`)
  const caption = el(
    'p',
    'hint',
    `${figure(clean)} of ${counted(files.length, 'file')} pass in full`,
  )
  return el('div', 'map', grid, caption)
}
