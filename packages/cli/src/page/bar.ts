import { el, figure } from './dom.js'
import { STANDINGS, type Standing, type Totals } from './overview.js'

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

const IN_BAR: readonly Standing[] = ['passed', 'known', 'leftOut', 'missing', 'failed']

export function totalsText(totals: Totals): string {
  return STANDINGS.toReversed()
    .flatMap((standing) =>
      totals[standing] > 0 ? `${figure(totals[standing])} ${WORDS[standing]}` : [],
    )
    .join(', ')
}

/** Tests by their standing. Where none is known, the files that would hold them. */
export function bar(totals: Totals): HTMLElement {
  const hasTests = IN_BAR.some((standing) => totals[standing] > 0)
  const shown = hasTests ? IN_BAR : (['unloaded', 'broken'] as const)
  const sum = shown.reduce((total, standing) => total + totals[standing], 0)
  const parts = shown
    .filter((standing) => totals[standing] > 0)
    .map((standing) => {
      const part = el('i', `fill ${standing}`)
      part.style.flexGrow = String((totals[standing] * 1000) / sum)
      return part
    })
  const label = totalsText(totals) || 'no tests'
  return el('span', { class: 'bar', role: 'img', 'aria-label': label, title: label }, ...parts)
}

export function dot(standing: Standing): HTMLElement {
  return el('i', `dot fill ${standing}`)
}
