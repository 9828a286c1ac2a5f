import { join } from 'node:path'
import { expect, test } from 'vitest'
import { project, refusalOf, settingsAt, settingsOf } from '../support/project.js'

test('slow and retry rules carry their amounts', async () => {
  const { rules } = await settingsOf({
    '.testfilterrc': [
      '- slow: a',
      ...['30s', '2m', '500ms', '1500', '1.5s'].map((time) => `- { slow: a, timeout: ${time} }`),
      '- retry: a',
      '- { retry: a, times: 5 }',
    ].join('\n'),
  })
  expect(rules.map(({ timeout, times }) => timeout ?? times)).toEqual([
    undefined,
    30_000,
    120_000,
    500,
    1500,
    1500,
    2,
    5,
  ])
})

test.each([
  ['slow: a, timeout: soon', '"soon" is not a timeout'],
  ['slow: a, timeout: 0', '"0" is not a timeout'],
  ['slow: a, timeout: 9999h', 'the limit is 24 days'],
  ['retry: a, times: 1.5', '"1.5" is not a number of tries'],
  ['retry: a, times: 0', '"0" is not a number of tries'],
  ['exclude: a, times: 2', '"times" needs "retry"'],
  ['retry: a, timeout: 2s', '"timeout" needs "slow"'],
  ['failing: a, count: 0', '"0" is not a count'],
  ['flaky: a, count: 1.5', '"1.5" is not a count'],
  ['failing: a, count: many', '"many" is not a count'],
  ['passing: a, count: 1', '"count" needs "failing" or "flaky" or "exclude"'],
  ['exclude: a.test.js, count: 1', 'excluded as a whole is not loaded'],
  ['passing: a, error: b', '"error" needs "failing" or "flaky"'],
  ['retry: a, error: b', '"error" needs "failing" or "flaky"'],
])('%s is refused', async (entry, message) => {
  const refusal = await refusalOf(settingsOf({ '.testfilterrc': `- { ${entry} }` }))
  expect(refusal).toContain(message)
  expect(refusal).toContain('^')
})

test('trust adds up, and outlasts the variable', async () => {
  const root = project({
    '.testfilterrc': 'scan: { trust: [zone.js, ./a.js, test/helpers, redux] }\ndurations: d.json',
    '.testfilterrc.local': 'scan: { trust: "@scope/name" }',
    'test/helpers/x.js': '',
    'redux/x.js': '',
    'node_modules/redux/index.js': '',
  })
  expect(await settingsAt(root, { env: { TESTFILTER_SCAN: '0' } })).toMatchObject({
    scan: false,
    trust: ['zone.js', join(root, 'a.js'), join(root, 'test/helpers'), 'redux', '@scope/name'],
    durations: join(root, 'd.json'),
  })
})

test('the fallback is the root only where there is no config', async () => {
  const root = project({ 'a/src/x': '', 'b/src/.testfilterrc': '' })
  const rootOf = async (name: string) =>
    (await settingsAt(join(root, name, 'src'), { fallbackRoot: join(root, name) })).root
  expect([await rootOf('a'), await rootOf('b')]).toEqual([join(root, 'a'), join(root, 'b/src')])
})
