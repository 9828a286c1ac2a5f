// The page of `testfilter report --html`. It is bundled on its own, and runs in a browser.
import { causes } from './causes.js'
import { changes } from './changes.js'
import { counted, el } from './dom.js'
import { folders } from './folders.js'
import { matches } from './matches.js'
import { migration } from './migration.js'
import type { Overview } from './overview.js'
import { owners } from './owners.js'
import { progress } from './progress.js'
import { addressOf, queryOf, searcher, type Query } from './query.js'
import { verdict } from './verdict.js'

const overview = JSON.parse(document.querySelector('#overview')?.textContent ?? '') as Overview
const { title, day, platforms, notes } = overview
const search = searcher(overview)

const input = el('input', {
  type: 'search',
  placeholder: 'Search tests, causes and rules',
  'aria-label': 'Search',
  'aria-keyshortcuts': '/',
  autocomplete: 'off',
  spellcheck: 'false',
})
const announcement = el('p', { class: 'unseen', role: 'status' })
const main = el('main', '')
const home = el(
  'div',
  'stack',
  verdict(overview),
  changes(overview),
  migration(overview),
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
  main,
  announcement,
  el(
    'footer',
    'hint',
    ...notes.map((note) => el('p', '', `Note: ${note}`)),
    el('p', '', 'Made by testfilter'),
  ),
)

interface View {
  readonly content: HTMLElement
  /** Where the reader left it. */
  focus?: Element | null
  scroll?: number
}

const homeView: View = { content: home }
/** The lists by their place in the history, so that Back finds each as it was left. */
const visited = new Map<unknown, View>()
let current = homeView

function listFor(query: Query): View {
  const { tests, rules } = search(query)
  const content = el(
    'div',
    'stack',
    (tests.length > 0 || rules.length === 0) && matches(overview, query, tests),
    rules.length > 0 && owners(overview, rules),
  )
  announcement.textContent = `${counted(tests.length, 'test')} and ${counted(rules.length, 'rule')}`
  return { content, focus: content.querySelector('h2') }
}

function show(): void {
  const query = queryOf(location.hash)
  const isTyping = document.activeElement === input
  if (input.value !== (query.q ?? '')) input.value = query.q ?? ''
  Object.assign(current, { focus: isTyping ? undefined : document.activeElement, scroll: scrollY })
  if (history.state === null) history.replaceState(Math.random(), '')
  current =
    Object.keys(query).length === 0 ? homeView : (visited.get(history.state) ?? listFor(query))
  visited.set(history.state, current)
  main.replaceChildren(current.content)
  if (!isTyping && current.focus instanceof HTMLElement)
    current.focus.focus({ preventScroll: true })
  scrollTo(0, isTyping ? 0 : (current.scroll ?? 0))
}

input.addEventListener('input', () => {
  const query = queryOf(location.hash)
  const address = addressOf({ ...query, q: input.value })
  // One step back leaves the search, however many letters it took.
  if (query.q !== undefined) visited.delete(history.state)
  history[query.q === undefined ? 'pushState' : 'replaceState'](null, '', address)
  show()
})
addEventListener('hashchange', show)
addEventListener('keydown', (event) => {
  if (event.key === 'Escape') {
    input.blur()
    if (current !== homeView) location.hash = ''
  } else if (event.key === '/' && event.target !== input && !event.ctrlKey && !event.metaKey)
    input.focus()
  else return
  event.preventDefault()
})
history.scrollRestoration = 'manual'
show()
