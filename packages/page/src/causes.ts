import { bar } from './bar.js'
import { card, counted, el, figure, paged } from './dom.js'
import { causesOf, testsIn, type Cause, type Overview } from './overview.js'
import { issueOf } from './owners.js'
import { addressOf } from './query.js'

export function causes(overview: Overview): HTMLElement {
  const { platforms, rules } = overview
  const all = causesOf(overview)
  const ofTests = all.filter(({ totals }) => testsIn(totals) > 0)
  const ofFiles = all.filter(({ totals }) => testsIn(totals) === 0)
  const most = ofTests[0] ? testsIn(ofTests[0].totals) : 0

  function draw({ text, totals, files, platforms: on, rules: held }: Cause): HTMLElement {
    const tests = testsIn(totals)
    const own = [...held].flatMap((at) => rules[at] ?? [])
    const owners = [...new Set(own.flatMap(({ owner }) => owner ?? []))].slice(0, 2)
    const issues = [
      ...new Map(own.filter(({ issue }) => issue).map((rule) => [rule.issue, rule])).values(),
    ]
    const length = bar({ ...totals, unloaded: 0, broken: 0 })
    length.style.width = `${(tests * 100) / most}%`
    const labels = platforms.filter((_, at) => on.has(at)).map(({ label }) => label)
    return el(
      'li',
      '',
      el('a', { class: 'name', href: addressOf({ cause: text }), title: text }, text),
      el('b', '', tests > 0 ? figure(tests) : counted(files.size, 'file')),
      tests > 0 && length,
      el(
        'p',
        'notes',
        tests > 0 && el('span', '', `in ${counted(files.size, 'file')}`),
        on.size < platforms.length && el('span', 'tag', `only ${labels.join(', ')}`),
        ...owners.map((owner) => el('span', '', owner)),
        ...issues.slice(0, 2).map(issueOf),
      ),
    )
  }

  return card(
    'What to mend first',
    'Causes, by the tests that each holds back',
    all.length === 0 && el('p', 'empty', 'Nothing is held back.'),
    paged(el('ol', 'causes'), ofTests, 5, draw),
    ofFiles.length > 0 && el('h3', '', 'Whole files and suites'),
    paged(el('ol', 'causes whole'), ofFiles, 4, draw),
  )
}
