// The list of tests that a search or a link leads to.
import { dot, WORDS } from './bar.js'
import { counted, el, foldable, paged } from './dom.js'
import { standingOf, type Fate, type Overview, type Standing } from './overview.js'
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

  function draw({ file: { path, project }, row }: Match): HTMLElement {
    const [titles, cells] = row
    const own = [...new Set(cells)].flatMap((at) => fates[at] ?? [])
    const worst =
      standingOf(row, fates, query.platform === undefined ? undefined : Number(query.platform)) ??
      'missing'
    const cause = own.find((fate) => fate.cause !== undefined)?.cause
    const marks = platforms.map(({ label }, at) => {
      const standing = standingOf(row, fates, at)
      if (!standing) return undefined
      const word = el('span', standing === 'passed' ? 'unseen' : '', ` ${WORDS[standing]}`)
      return el('span', '', dot(standing), label, word)
    })
    const line = [
      el(
        'span',
        'test',
        el('span', 'name', titles.length > 0 ? titles.join(' › ') : path),
        el(
          'span',
          'notes',
          titles.length > 0 && el('span', '', path),
          project && el('span', 'tag', project),
          cause && el('span', 'why', cause),
        ),
      ),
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
    const details = (): HTMLElement =>
      el('div', '', ...own.map((fate) => detail(fate, whereOf(fate))))
    return el(
      'li',
      '',
      cause === undefined
        ? el('div', 'plain', ...line)
        : foldable(line, details, found.length === 1),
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
