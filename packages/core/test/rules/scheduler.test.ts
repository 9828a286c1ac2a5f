import fc from 'fast-check'
import { expect, test } from 'vitest'
import { ConfigErrors } from '../../src/platform/errors.js'
import { PathParser } from '../../src/model/selectors/path-pattern.js'
import { rulesOfSource } from '../../src/config/rule-entries.js'
import { RuleIndex } from '../../src/rules/rule-index.js'
import { claimOf, mayStart, spreadOut } from '../../src/rules/scheduler.js'
import { law } from '../support/fuzz.js'
import { refusalOf, settingsOf } from '../support/project.js'

interface File {
  path: string
  seconds: number
}

/** A pool that hands out files in order. A file holds its worker while it waits for its turn. */
function simulate(files: File[], lines: string[], workers: number) {
  const context = { paths: new PathParser('/app'), problems: new ConfigErrors(), layer: 0 }
  const source = { lines: lines.join('\n'), origin: { source: 'rules' } }
  const index = new RuleIndex(rulesOfSource(source, context, 'rules'))
  context.problems.throwIfAny()
  const all = files.map((file) => ({
    ...file,
    claim: claimOf(index.forFile(file.path)),
    start: 0,
    end: 0,
  }))
  const queue = spreadOut(all, ({ claim }) => claim)
  let [waiting, running, done]: (typeof all)[] = [[], [], []]
  for (let now = 0; done.length < files.length;) {
    waiting.push(...queue.splice(0, workers - waiting.length - running.length))
    const next = mayStart(waiting, running)
    waiting = waiting.filter((file) => !next.includes(file))
    running.push(
      ...next.map((file) => Object.assign(file, { start: now, end: now + file.seconds })),
    )
    if (running.length === 0) throw new Error('the run does not end')
    now = Math.min(...running.map(({ end }) => end))
    done = done.concat(running.filter(({ end }) => end === now))
    running = running.filter(({ end }) => end > now)
  }
  return done
}

const folder = fc.constantFrom('a/', 'a/b/', 'c/', 'd/')
const rule = fc.record({
  effect: fc.constantFrom('serial', 'serial', 'serial', 'alone'),
  path: folder,
  group: fc.constantFrom(undefined, 'x', 'y'),
})

law(
  'files of one group never overlap, nothing overlaps one that runs alone, and each runs once',
  [
    // A worker that dies ends its turn at once.
    fc.array(fc.tuple(folder, fc.constantFrom(0.01, 1, 2, 7)), { maxLength: 20 }),
    fc.array(rule, { maxLength: 4 }),
    fc.integer({ min: 1, max: 6 }),
  ],
  (given, rules, workers) => {
    const files = given.map(([path, seconds], index) => ({ path: `${path}${index}.js`, seconds }))
    const lines = rules.map(
      ({ effect, path, group }) =>
        `{ ${effect}: ./${path}${effect === 'serial' && group ? `, group: ${group}` : ''} }`,
    )
    const done = simulate(files, lines, workers)
    expect(done.map(({ path }) => path).toSorted()).toEqual(
      files.map(({ path }) => path).toSorted(),
    )
    const turnsOf = ({ path }: File) =>
      rules.flatMap((each, index) => {
        if (!path.startsWith(each.path)) return []
        return each.effect === 'alone' ? 'alone' : (each.group ?? String(index))
      })
    for (const a of done) {
      const beside = done.filter((b) => a !== b && a.start < b.end && b.start < a.end)
      const isKeptApart = (b: File) =>
        turnsOf(a).some((turn) => turn === 'alone' || turnsOf(b).includes(turn))
      expect(beside.filter(isKeptApart)).toEqual([])
    }
  },
)

test.each([0, 16, 32])(
  'eight serial files from place %i of 40 cost four workers no time',
  (from) => {
    const files = Array.from({ length: 40 }, (_, index) => ({
      path: `${index >= from && index < from + 8 ? 'db' : 'unit'}/${index}.js`,
      seconds: 1,
    }))
    expect(simulate(files, ['{ serial: db/ }'], 4).at(-1)?.end).toBe(10)
  },
)

test('rules without a group do not share a turn', () => {
  const files = ['a/1.js', 'c/1.js'].map((path) => ({ path, seconds: 1 }))
  expect(simulate(files, ['{ serial: a/ }', '{ serial: c/ }'], 2).at(-1)?.end).toBe(1)
})

test.each([
  ['{ serial: a.js > adds }', '"serial" names files, not tests'],
  ["{ alone: '#adds' }", '"alone" names files, not tests'],
  ['{ alone: a.js, group: db }', '"group" needs "serial"'],
])('%s is refused', async (line, message) => {
  expect(await refusalOf(settingsOf({ '.testfilterrc': line }))).toContain(message)
})
