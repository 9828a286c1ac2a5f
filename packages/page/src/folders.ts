import { bar } from './bar.js'
import { card, el, figure, foldable, paged } from './dom.js'
import { shareText, testsIn, totalsOf, type Overview, type OverviewFile } from './overview.js'
import { addressOf } from './query.js'

interface Entry {
  readonly name: string
  readonly path: string
  readonly files: readonly OverviewFile[]
  readonly isFolder: boolean
  /** How much in it does not pass. */
  readonly weight: number
}

/** Folders start open for as long as the list stays about this short. */
const FIRST_ROWS = 15
const FIRST_IN_FOLDER = 7

export function folders({ files, fates, platforms }: Overview): HTMLElement {
  const weights = new Map(
    files.map((file) => {
      const totals = totalsOf([file], fates)
      return [file, testsIn(totals) - totals.passed + totals.unloaded + totals.broken]
    }),
  )

  /** What lies in a folder, with the most work first. A folder that holds only another is joined to it. */
  function entriesIn(start: string, inside: readonly OverviewFile[]): Entry[] {
    const groups = new Map<string, OverviewFile[]>()
    for (const file of inside) {
      const name = /^[^/]*\/?/.exec(file.path.slice(start.length))?.[0] ?? ''
      if (groups.get(name)?.push(file) === undefined) groups.set(name, [file])
    }
    return [...groups]
      .map(([first, own]) => {
        const isFolder = first.endsWith('/')
        const path = isFolder ? commonFolder(own) : start + first
        const weight = own.reduce((sum, file) => sum + (weights.get(file) ?? 0), 0)
        return { name: path.slice(start.length), path, files: own, isFolder, weight }
      })
      .toSorted((a, b) => b.weight - a.weight || Number(b.isFolder) - Number(a.isFolder))
  }

  const top = entriesIn('', files)
  const opened = new Set<string>()
  let rows = top.length
  function open({ path, isFolder, files: own, weight }: Entry): void {
    const inner = isFolder && rows < FIRST_ROWS ? entriesIn(path, own) : []
    const added = Math.min(inner.length, FIRST_IN_FOLDER + 1)
    if (added === 0 || rows + added > FIRST_ROWS || (weight === 0 && own.length < files.length))
      return
    opened.add(path)
    rows += added
    inner.slice(0, FIRST_IN_FOLDER).forEach(open)
  }
  top.forEach(open)

  function draw({ name, path, files: own, isFolder }: Entry, depth: number): HTMLElement {
    const label = el('span', { class: 'name', title: path }, name)

    const cells = platforms.map(({ hasResults }, at) => {
      const totals = totalsOf(own, fates, at)
      const tests = testsIn(totals)
      const count =
        tests > 0
          ? `${figure(totals.passed)} / ${figure(tests)}`
          : totals.unloaded > 0
            ? 'not loaded'
            : ''
      return el(
        'span',
        'cell',
        bar(totals),
        el('span', 'hint', count),
        el('b', '', shareText(totals, hasResults)),
      )
    })
    const content = (): HTMLElement => list(entriesIn(path, own), depth + 1)
    return el(
      'li',
      '',
      isFolder
        ? foldable([label, ...cells], content, opened.has(path))
        : el('a', { href: addressOf({ path }) }, label, ...cells),
    )
  }
  const list = (entries: readonly Entry[], depth: number): HTMLElement => {
    const first = depth === 0 ? FIRST_ROWS : FIRST_IN_FOLDER
    const level = paged(el('ul', ''), entries, first, (entry) => draw(entry, depth))
    level.style.setProperty('--depth', String(depth))
    return level
  }

  const heads = platforms.map(({ label, description }) => el('span', { title: description }, label))
  const tree = el(
    'div',
    `tree ${platforms.length > 1 ? 'many' : 'one'}`,
    platforms.length > 1 && el('div', 'heads', el('span', 'name'), ...heads),
    list(top, 0),
  )
  tree.style.setProperty('--platforms', String(platforms.length))
  return card('Folders', 'Passing tests, with the most work first', el('div', 'scrolls', tree))
}

/** The files are sorted by path, so the first and the last tell. */
function commonFolder(files: readonly OverviewFile[]): string {
  const [first = '', last = ''] = [files[0]?.path, files.at(-1)?.path]
  let end = 0
  while (end < first.length && first[end] === last[end]) end++
  return first.slice(0, first.lastIndexOf('/', end - 1) + 1)
}
