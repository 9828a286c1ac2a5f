// The rules, by owner and expiry.
import { card, counted, el, figure, foldable, paged, type Child } from './dom.js'
import { testsIn, totalsOf, type Overview, type OverviewRule, type Row } from './overview.js'
import { addressOf } from './query.js'

interface Held {
  readonly rule: OverviewRule
  readonly at: number
}

const SOON_DAYS = 30

/** `found` has the positions of the rules that a search has found. Without it, all are shown. */
export function owners(
  { rules, fates, files, day }: Overview,
  found?: readonly number[],
): HTMLElement {
  const held = rules.map(() => new Set<Row>())
  const heldByFate = fates.map(({ rule }) => (rule === undefined ? undefined : held[rule]))
  for (const { rows } of files) {
    for (const row of rows) for (const cell of row[1]) heldByFate[cell]?.add(row)
  }
  const sizeOf = ({ at }: Held): number => held[at]?.size ?? 0
  const heldText = (rows: Iterable<Row> = []): string => {
    const tests = testsIn(totalsOf([{ rows: [...rows] }], fates))
    return tests > 0 ? counted(tests, 'test') : 'not loaded'
  }
  const isSoon = ({ expires, isExpired }: OverviewRule): boolean =>
    !isExpired && Date.parse(expires ?? '') - Date.parse(day) <= SOON_DAYS * 86_400_000
  const dueOf = ({ rule }: Held): number => Date.parse(rule.expires ?? '') || Number.MAX_VALUE

  const groups = new Map<string | undefined, Held[]>()
  const sorted = (found ?? [...rules.keys()])
    .flatMap((at) => (rules[at] ? { rule: rules[at], at } : []))
    .toSorted(
      (a, b) =>
        dueOf(a) - dueOf(b) ||
        Number(!a.rule.isStale) - Number(!b.rule.isStale) ||
        sizeOf(b) - sizeOf(a),
    )
  for (const each of sorted) {
    if (groups.get(each.rule.owner)?.push(each) === undefined) groups.set(each.rule.owner, [each])
  }

  function drawRule(each: Held): HTMLElement {
    const { rule, at } = each
    const { text, reason, place, when, expires, isStale, isExpired } = rule
    const tone = isExpired ? 'bad' : isSoon(rule) ? 'warn' : ''
    return el(
      'li',
      '',
      el(
        'div',
        '',
        el('code', '', text),
        el(
          'p',
          'notes',
          reason && el('span', '', reason),
          when && el('span', 'tag', `when ${when}`),
          issueOf(rule),
          el('span', '', place),
        ),
      ),
      el(
        'p',
        'notes',
        isStale && el('span', 'tag warn', 'stale'),
        expires && el('span', `tag ${tone}`, `${isExpired ? 'expired' : 'expires'} ${expires}`),
        sizeOf(each) > 0 && el('a', { href: addressOf({ rule: String(at) }) }, heldText(held[at])),
      ),
    )
  }

  function drawOwner([owner, own]: [string | undefined, Held[]]): HTMLElement {
    const tag = (
      tone: string,
      words: string,
      isOne: (rule: OverviewRule) => boolean | undefined,
    ): Child => {
      const count = own.filter(({ rule }) => isOne(rule)).length
      return count > 0 && el('span', `tag ${tone}`, `${figure(count)} ${words}`)
    }
    const summary = [
      el('span', 'name', owner ?? 'No owner'),
      tag('bad', 'expired', ({ isExpired }) => isExpired),
      tag('warn', `due in ${SOON_DAYS} days`, isSoon),
      tag('warn', 'stale', ({ isStale }) => isStale),
      el('span', 'hint', counted(own.length, 'rule')),
    ]
    return el(
      'li',
      '',
      foldable(
        summary,
        () => paged(el('ul', 'rules'), own, 6, drawRule),
        !!found || groups.size === 1,
      ),
    )
  }

  return card(
    'Rules',
    'By owner, with the earliest expiry first',
    rules.length === 0 && el('p', 'empty', 'There are no rules.'),
    paged(el('ul', 'owners'), [...groups], 10, drawOwner),
  )
}

export function issueOf({ issue, link }: OverviewRule): Child {
  if (link === undefined) return issue && el('span', '', issue)
  const short = /\/(?:issues|pull)\/(\d+)\/?$/.exec(link)?.[1]
  const attributes = { href: link, title: link, rel: 'noreferrer', target: '_blank' }
  return el('a', attributes, short ? `#${short}` : link.replace(/^https?:\/\//, ''))
}
