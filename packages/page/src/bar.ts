import { el, figure } from './dom.js'
import { STANDINGS, testsIn, type Standing, type Totals } from './overview.js'

export const WORDS: Record<Standing, string> = {
  passed: 'passing',
  known: 'known to fail',
  leftOut: 'left out',
  failed: 'failing',
  missing: 'without a result',
  skipped: 'skipped by the suite',
  unloaded: 'not loaded',
  broken: 'failing outside tests',
}

const IN_BAR: readonly Standing[] = [
  'passed',
  'known',
  'leftOut',
  'missing',
  'failed',
  'broken',
  'unloaded',
]

export function totalsText(totals: Totals): string {
  return STANDINGS.toReversed()
    .flatMap((standing) =>
      totals[standing] > 0 ? `${figure(totals[standing])} ${WORDS[standing]}` : [],
    )
    .join(', ')
}

/** Tests by their standing, and then a stub for files and suites whose tests are unknown. */
export function bar(totals: Totals, label: string = totalsText(totals) || 'no tests'): HTMLElement {
  const tests = testsIn(totals)
  const parts = IN_BAR.filter((standing) => totals[standing] > 0).map((standing) => {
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
