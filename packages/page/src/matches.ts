// The list of tests that a search or a link leads to.
import { dot, WORDS } from './bar.js'
import { copyButton, counted, el, foldable, paged, type Child } from './dom.js'
import { selectorOf, standingOf, type Fate, type Overview, type Standing } from './overview.js'
import { issueOf } from './owners.js'
import { addressOf, type Match, type Query } from './query.js'

export function matches(
  { fates, rules, platforms }: Overview,
  query: Query,
  found: readonly Match[],
): HTMLElement {
  const labels: Query = {
    standing:
      query.standing &&
      (Object.hasOwn(WORDS, query.standing) ? WORDS[query.standing as Standing] : query.standing),
    cause: query.cause,
    path: query.path,
    rule: query.rule && (rules[Number(query.rule)]?.text ?? query.rule),
    platform: query.platform && (platforms[Number(query.platform)]?.label ?? query.platform),
    only: query.only && 'only there',
  }
  const chips = (Object.entries(labels) as [string, string?][]).map(([key, label]) => {
    const attributes = {
      class: 'chip',
      href: addressOf({ ...query, [key]: undefined }),
      'aria-label': `Remove the filter ${label}`,
    }
    return label && el('a', attributes, el('span', '', label), '×')
  })

  function detail({ standing, cause, message, rule: at = -1 }: Fate, where: string): HTMLElement {
    const rule = rules[at]
    const text = message ?? cause
    return el(
      'div',
      'detail',
      el(
        'p',
        'notes',
        where && el('span', '', dot(standing), `${where}: ${WORDS[standing]}`),
        rule && el('code', '', rule.text),
        rule && el('span', '', rule.place),
        rule?.owner && el('span', '', rule.owner),
        rule && issueOf(rule),
      ),
      text !== undefined && el('pre', { tabindex: '0' }, text),
    )
  }

  function draw({ file, row, fate: shown }: Match): HTMLElement {
    const { standing: worst, cause } = shown
    const selector = selectorOf(file, row)
    const [titles, cells] = row
    const own = [...new Set(cells)].flatMap((at) => fates[at] ?? [])
    const marks = platforms.map(({ label }, at) => {
      const standing = standingOf(row, fates, at)
      if (!standing) return undefined
      const word = el('span', standing === 'passed' ? 'unseen' : '', ` ${WORDS[standing]}`)
      return el('span', '', dot(standing), label, word)
    })
    const line = [
      nameOfTest(file, titles, cause),
      el(
        'span',
        'notes marks',
        ...(own.length > 1 || cells.includes(-1)
          ? marks
          : [el('span', '', dot(worst), WORDS[worst])]),
      ),
    ]
    const whereOf = (fate: Fate): string =>
      own.length > 1
        ? platforms
            .flatMap(({ label }, at) => (fates[cells[at] ?? -1] === fate ? label : []))
            .join(', ')
        : ''
    const { runner } = platforms[cells.findIndex((cell) => fates[cell] === shown)] ?? {}
    const flags = [
      runner && platforms.some((each) => each.runner !== runner) ? ` --runner ${runner}` : '',
      shown.standing === 'leftOut' || shown.standing === 'unloaded' ? ' --excluded too' : '',
    ]
    const details = (): HTMLElement =>
      el(
        'div',
        '',
        ...own.map((fate) => fate.cause !== undefined && detail(fate, whereOf(fate))),
        howToRun(selector, flags.join('')),
      )
    return el(
      'li',
      '',
      foldable(line, details, found.length === 1),
      copyButton('selector', selector),
    )
  }

  return el(
    'section',
    { class: 'card', 'aria-label': 'Results' },
    el(
      'header',
      'filters',
      el('h2', { tabindex: '-1' }, counted(found.length, 'result')),
      ...chips,
      el('a', { class: 'back', href: '#' }, 'Back to the overview'),
    ),
    found.length === 0 && el('p', 'empty', 'No test matches.'),
    paged(el('ul', 'matches'), found, 100, draw),
  )
}

/** Without titles, the row is of a whole file. */
export function nameOfTest(
  { path, project }: { path: string; project?: string },
  titles: readonly string[],
  cause: string | undefined,
  ...notes: Child[]
): HTMLElement {
  const place = [titles.length > 0 && el('span', '', path), project && el('span', 'tag', project)]
  return el(
    'span',
    'test',
    el('span', 'name', titles.length > 0 ? titles.join(' › ') : path),
    el('span', 'notes', ...place, ...notes, cause && el('span', 'why', cause)),
  )
}

/** The shells of Windows each quote in their own way, so there the reader gets no command to paste. */
function howToRun(selector: string, flags: string): HTMLElement {
  const isWindows = navigator.userAgent.includes('Windows')
  const quoted = isWindows ? 'SELECTOR' : `'${selector.replaceAll("'", "'\\''")}'`
  const command = `npx testfilter run ${quoted}${flags}`
  return el(
    'p',
    'detail notes',
    el('code', '', command),
    !isWindows && copyButton('command', command),
  )
}
