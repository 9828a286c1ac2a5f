// How far a suite has moved from its fallback to the other runner.
import { bar } from './bar.js'
import { card, counted, el, figure, paged, type Child } from './dom.js'
import { noTotals, type Overview } from './overview.js'
import { addressOf } from './query.js'

export function migration({ migration: figures, fates }: Overview): Child {
  if (!figures) return undefined
  const { from, to, files, tests, holds } = figures
  const moved = ({ moved, all }: typeof files, noun: string): HTMLElement =>
    el(
      'div',
      'moved',
      el('p', '', el('b', '', figure(moved)), ` of ${counted(all, noun)} moved to ${to}`),
      bar(
        { ...noTotals(), passed: moved, missing: all - moved },
        `${figure(all - moved)} still on ${from}`,
      ),
    )
  const causes = new Set(fates.map(({ cause }) => cause))
  const draw = ({ cause, files: held }: (typeof holds)[number]): HTMLElement => {
    const href = causes.has(cause) ? addressOf({ cause }) : ''
    return el('li', '', el('a', { class: 'name', href }, cause), el('b', '', counted(held, 'file')))
  }
  return card(
    `From ${from} to ${to}`,
    `${from} still runs ${counted(files.all - files.moved, 'file')}`,
    el('div', 'pair', moved(files, 'file'), moved(tests, 'test')),
    holds.length > 0 && el('h3', '', 'What holds the rest back'),
    paged(el('ol', 'causes whole'), holds, 5, draw),
  )
}
