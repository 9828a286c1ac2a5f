// The first line of the page: whether the run passed, and if not, why.
import { el, paged, type Child } from './dom.js'
import type { Overview } from './overview.js'

export function verdict({ problems, platforms, changes }: Overview): Child {
  const isGreen = problems.length === 0
  // A report without results would hide a failure.
  if (isGreen && !platforms.every(({ hasResults }) => hasResults)) return undefined
  const heading = `This ${changes ? 'comparison' : 'run'} ${isGreen ? 'passed' : 'did not pass'}`
  return el(
    'section',
    { class: `verdict ${isGreen ? 'green' : 'problems'}`, 'aria-label': 'Verdict' },
    el('h2', '', heading),
    paged(el('ul', ''), problems, 5, (text) => el('li', '', text)),
  )
}
