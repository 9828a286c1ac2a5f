import { el, figure } from './dom.js'
import { testsIn, type Standing, type Totals } from './overview.js'

/** In the order of a bar and its legend. */
export const WORDS: Record<Standing, string> = {
  passed: 'passing',
  known: 'known to fail',
  leftOut: 'left out',
  failed: 'failing',
  missing: 'without a result',
  broken: 'failing outside tests',
  unloaded: 'not loaded',
  skipped: 'skipped by the suite',
}

export function standingsIn(totals: Totals): Standing[] {
  return (Object.keys(WORDS) as Standing[]).filter((standing) => totals[standing] > 0)
}

export function totalsText(totals: Totals): string {
  const parts = standingsIn(totals).map((each) => `${figure(totals[each])} ${WORDS[each]}`)
  return parts.join(', ')
}

/** Tests by their standing, and then a stub for files and suites whose tests are unknown. */
export function bar(totals: Totals, label: string = totalsText(totals) || 'no tests'): HTMLElement {
  const tests = testsIn(totals)
  const parts = standingsIn({ ...totals, skipped: 0 }).map((standing) => {
    const part = el('i', `fill ${standing}`)
    const isStub = standing === 'unloaded' || standing === 'broken'
    part.style.flexGrow = String(isStub ? 1 : (totals[standing] * 1000) / tests)
    return part
  })
  return el('span', { class: 'bar', role: 'img', 'aria-label': label, title: label }, ...parts)
}

export function dot(standing: Standing): HTMLElement {
  return el('i', `dot fill ${standing}`)
}
