import { describe, expect, test } from 'vitest'
import { judge } from '../../src/rules/precedence.js'
import { LAYER } from '../../src/rules/rule.js'
import { isAllowList } from '../../src/rules/selection.js'
import { hitsOf, rulesOf, rulesOfFile, runs, testOf } from '../support/rules.js'
import worked from './precedence.json' with { type: 'json' }

function ordersOf(lines: string[]): string[][] {
  if (lines.length < 2) return [lines]
  return lines.flatMap((line, at) =>
    ordersOf(lines.toSpliced(at, 1)).map((rest) => [line, ...rest]),
  )
}

function running(lines: string[], localLines: string[], entries: string[]) {
  const rules = [
    ...rulesOfFile(lines.join('\n')),
    ...rulesOfFile(localLines.join('\n'), LAYER.local),
  ]
  const selection = rulesOf(entries)
  const mustBeNamed = entries.length > 0 && isAllowList(selection)
  return Object.entries(worked.tests).flatMap(([letter, name]) => {
    const test = testOf(name)
    const isNamed = hitsOf(selection, test).some(({ rule }) => rule.effect === 'include')
    return runs(rules, test) && runs(selection, test) && (isNamed || !mustBeNamed) ? letter : []
  })
}

test.for(worked.cases)(
  'in every order: $name',
  ({ rules = [], local = [], selection = [], run }) => {
    for (const lines of ordersOf(rules)) {
      for (const localLines of ordersOf(local)) {
        for (const entries of ordersOf(selection)) {
          expect(running(lines, localLines, entries)).toEqual(run)
        }
      }
    }
  },
)

describe('layers', () => {
  const adds = testOf('src/a.ts > Cart > adds')

  test.each([
    ['!src', 'src', true],
    ['!src/a.ts#adds', 'src/a.ts > ** > adds', true],
    ['!src/{a,b}.ts', 'src/a.ts', true],
    ['!src', 'src/a.ts', true],
    ['!src/a.ts', 'src', false],
    ['!*.ts', 'src', false],
    ['src/a.ts > Cart > adds', '!*', false],
  ])('%s, and then %s: the test runs: %s', (earlier, later, expected) => {
    expect(runs([...rulesOf([earlier]), ...rulesOf([later], LAYER.profile)], adds)).toBe(expected)
  })
})

test.each([
  [['!src', '!src/a.ts', '!*'], 'no', 'src/a.ts'],
  [['!src', 'src/a.ts', 'src/a.ts#adds'], 'yes', 'src/a.ts#adds'],
  [['!src', 'src/a.ts', '!**#adds'], 'no', '**#adds'],
  [['src'], 'yes', undefined],
])('of %j, the verdict %s names %s', (entries, verdict, decider) => {
  for (const order of ordersOf(entries)) {
    const { runs: actual, rule } = judge(hitsOf(rulesOf(order), testOf('src/a.ts > adds')))
    expect([actual, rule?.selector.text]).toEqual([verdict, decider])
  }
})

test.each([
  [[], true],
  [['a.ts#x'], true],
  [['!a.ts'], false],
  [['!a.ts', 'a.ts#x'], false],
  [['!a.ts', 'a.ts#x', 'b.ts'], true],
  [['!a.ts', '{a,b}.ts#x'], true],
  [['!src/*.[jt]s', 'src/*.[jt]s#x'], false],
  [['!*', 'src'], false],
  [['!src/a.ts', 'a.ts#x'], true],
])('the selection %j is an allow-list: %s', (entries, expected) => {
  expect(isAllowList(rulesOf(entries))).toBe(expected)
})
