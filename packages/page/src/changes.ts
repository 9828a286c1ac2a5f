// What changed since the base, by kind and the worst first.
import { dot } from './bar.js'
import { card, copyButton, counted, el, figure, paged, type Child } from './dom.js'
import { nameOfTest } from './matches.js'
import { changesText, type Overview, type OverviewChange, type Standing } from './overview.js'
import { addressOf } from './query.js'

/** Each with the standing whose colour it has, and its meaning. */
const KINDS: Record<OverviewChange['change'], readonly [Standing, string]> = {
  broken: ['failed', 'fails now, and did not before'],
  silenced: ['known', 'passed before; now left out, skipped or known to fail'],
  vanished: ['leftOut', 'passed before; now in no report'],
  mended: ['passed', 'passes now, and did not before'],
  added: ['passed', 'new, and does not fail'],
  moved: ['missing', 'the same, in another file'],
}

export function changes({ changes: all, platforms }: Overview): Child {
  if (!all) return undefined
  function draw(line: OverviewChange): HTMLElement {
    const { change, selector, path, titles, tests, platforms: on, detail } = line
    const href =
      change === 'vanished' ? '' : addressOf(titles.length > 0 ? { q: selector } : { path })
    const name = nameOfTest(
      line,
      titles,
      detail,
      tests > 1 && el('span', '', `the whole file, ${counted(tests, 'test')}`),
      on.length < platforms.length && el('span', 'tag', `only ${on.join(', ')}`),
    )
    return el('li', '', el('a', { href }, name), copyButton('selector', selector))
  }
  const kinds = Object.entries(KINDS).flatMap(([kind, [standing, meaning]]) => {
    const own = all.filter(({ change }) => change === kind)
    const tests = figure(own.reduce((sum, line) => sum + line.tests, 0))
    const heading = el('h3', '', dot(standing), `${tests} ${kind} `, el('span', 'hint', meaning))
    return own.length > 0 ? [heading, paged(el('ul', 'matches'), own, 5, draw)] : []
  })
  return card('Changes', `Since the base: ${changesText(all)}`, ...kinds)
}
