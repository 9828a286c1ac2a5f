// The page of `testfilter report --html`. It is bundled on its own, and runs in a browser.
import { causes } from './causes.js'
import { counted, el, paged } from './dom.js'
import { folders } from './folders.js'
import { matches } from './matches.js'
import type { Overview } from './overview.js'
import { owners } from './owners.js'
import { progress } from './progress.js'
import { addressOf, queryOf, searcher } from './query.js'

const overview = JSON.parse(document.querySelector('#overview')?.textContent ?? '') as Overview
const { title, day, platforms, problems, notes } = overview
const search = searcher(overview)

const input = el('input', {
  type: 'search',
  placeholder: 'Search tests, causes and owners',
  'aria-label': 'Search',
  'aria-keyshortcuts': '/',
  autocomplete: 'off',
  spellcheck: 'false',
})
const announcement = el('p', { class: 'unseen', role: 'status' })
const results = el('div', '')
const home = el(
  'div',
  'stack',
  progress(overview),
  el('div', platforms.length > 3 ? 'stack' : 'pair', causes(overview), folders(overview)),
  owners(overview),
)
const facts =
  platforms.length === 1 ? platforms[0]?.description : counted(platforms.length, 'platform')

document.title = `${title}: test report`
document.body.append(
  el(
    'header',
    'top',
    el(
      'div',
      '',
      el('h1', '', el('a', { href: '#' }, title)),
      el('p', 'hint', `${facts} · ${day}`),
    ),
    el(
      'div',
      { class: 'search', role: 'search' },
      input,
      el('kbd', { 'aria-hidden': 'true' }, '/'),
    ),
  ),
  el(
    'main',
    'stack',
    problems.length > 0 &&
      el(
        'section',
        { class: 'problems', 'aria-label': 'Problems' },
        el('h2', '', 'This run did not pass'),
        paged(el('ul', ''), problems, 5, (text) => el('li', '', text)),
      ),
    home,
    results,
    announcement,
  ),
  el(
    'footer',
    'hint',
    ...notes.map((note) => el('p', '', `Note: ${note}`)),
    el('p', '', 'Made by testfilter'),
  ),
)

/** Where the reader left the overview. */
let left: { focus: Element | null; scroll: number } | undefined

function show(): void {
  const query = queryOf(location.hash)
  const isHome = Object.keys(query).length === 0
  const isTyping = document.activeElement === input
  if (input.value !== (query.q ?? '')) input.value = query.q ?? ''
  if (!isHome) left ??= { focus: document.activeElement, scroll: scrollY }
  home.hidden = !isHome
  results.hidden = isHome
  const found = isHome ? [] : search(query)
  results.replaceChildren(isHome ? '' : matches(overview, query, found))
  announcement.textContent = isHome ? '' : counted(found.length, 'result')
  const focus = isHome ? left?.focus : results.querySelector('h2')
  if (!isTyping && focus instanceof HTMLElement) focus.focus({ preventScroll: true })
  scrollTo(0, isHome ? (left?.scroll ?? 0) : 0)
  if (isHome) left = undefined
}

input.addEventListener('input', () => {
  const address = addressOf({ ...queryOf(location.hash), q: input.value })
  // One step back leaves the search, however many letters it took.
  history[results.hidden ? 'pushState' : 'replaceState'](undefined, '', address)
  show()
})
addEventListener('hashchange', show)
addEventListener('keydown', (event) => {
  if (event.key === 'Escape' && !results.hidden) location.hash = ''
  else if (event.key === '/' && event.target !== input && !event.ctrlKey && !event.metaKey)
    input.focus()
  else return
  event.preventDefault()
})
show()
