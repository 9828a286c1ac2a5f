import { expect, test } from 'vitest'
import { miscounts } from '#core/commands'
import { project } from '../../../core/test/support/project.js'
import { drive, type Node } from '../support/drive.js'

const fails = (title: string) => ({ test: title, fails: 'no' })
const run = (rules: object[], nodes: Node[], files: Record<string, string> = {}) =>
  drive(project({ '.testfilterrc': JSON.stringify({ rules }), ...files }), {
    'a.test.js': [{ suite: 'S', of: nodes }, 'ok', { test: 'todo', idle: true }],
  })

const ONE = { failing: '#S', count: 1 }

test.each<[string, object[], Node[], string[] | undefined]>([
  ['one of three namesakes', [ONE], ['a', fails('a'), 'a'], undefined],
  ['two of three', [ONE], [fails('a'), 'b', fails('c')], ['a', 'c']],
  ['none, beside a skipped test of no rule', [ONE], ['a', 'b'], ['a', 'b']],
  ['none, but one was skipped', [ONE], ['a', { test: 'b', idle: true }], undefined],
  [
    'none, and too few were skipped',
    [{ ...ONE, count: 2 }],
    ['a', { test: 'b', idle: true }],
    ['a'],
  ],
  ['none, but a suite did not load', [ONE], ['a', { suite: 'T', of: [{ error: 'x' }] }], undefined],
  ['none, and the other is excluded', [ONE, { exclude: '#b' }], ['a', fails('b')], ['a']],
  [
    'one, and one of a narrower rule',
    [ONE, { failing: '#b' }],
    [fails('a'), fails('b')],
    undefined,
  ],
  ['no flaky failure', [{ flaky: '#S', count: 1 }], ['a'], undefined],
  ['fewer exclusions', [{ exclude: '#S', count: 2 }], ['a'], undefined],
  [
    'an excluded load error',
    [{ exclude: '#S', count: 1 }],
    ['a', { suite: 'T', of: [{ error: 'x' }] }],
    ['a', 'initializationError: x'],
  ],
])('count: %s', async (_, rules, nodes, named) => {
  const record = await run(rules, nodes)
  // Through JSON, each test has its own copy of the rule.
  const found = miscounts(JSON.parse(JSON.stringify(record.files[0])))
  expect(found.map(({ tests }) => tests.map(({ titles }) => titles.at(-1)))).toEqual(
    named ? [named] : [],
  )
  expect(record.failure?.kind).toBe(named && 'count')
})

test.each<[string, object[], string, string?]>([
  ['a narrower passing', [{ failing: '#S' }, { passing: '#ab' }], 'passing'],
  ['a narrower failing', [{ failing: '#ab' }, { passing: '#S' }], 'failing'],
  ['a tie', [{ failing: '#ab' }, { passing: '#ab' }], 'passing'],
  ['an overlap', [{ flaky: '#a*' }, { passing: '#*b' }], 'passing'],
  ['a tie with a later layer', [{ passing: '#ab' }], 'flaky', "- flaky: '#ab'"],
  ['a wider rule of a later layer', [{ passing: '#ab' }], 'passing', "- flaky: '#S'"],
])('passing: %s', async (_, rules, effect, local = '') => {
  for (const list of [rules, rules.toReversed()]) {
    const { files } = await run(list, ['ab'], { '.testfilterrc.local': local })
    expect(files[0]?.tests[0]?.expectation?.effect).toBe(effect)
  }
})
