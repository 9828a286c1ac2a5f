import { expect, test } from 'vitest'
import { warningsOf, warningTexts } from '#core/commands'
import { project } from '../../../core/test/support/project.js'
import { CHECK_OPTIONS, checkRules } from '../../src/commands/check/check.js'
import { drive, type Suite } from './drive.js'

const SUITE: Suite = {
  'src/shop/cart.test.js': [
    { suite: 'Cart', of: ['adds an item', 'totals 1 and 2', 'totals 3 and 4', 'row 1'] },
  ],
  'src/legacy/parser.test.js': ['keeps comments'],
}
const CART = 'src/shop/cart.test.js'

async function staleIn(rules: string) {
  const record = await drive(project({ '.testfilterrc': rules }), SUITE, CHECK_OPTIONS)
  const [finding] = checkRules(record).findings.filter(({ kind }) => kind === 'stale')
  return { ...finding, warning: warningsOf(record).map(warningTexts(record.files)).at(-1) }
}

test.each([
  ['titles joined by blanks', `!${CART} > Cart adds an item`, `!${CART} > Cart > adds an item`],
  ['joined titles at any depth', '!#Cart adds an item', `!${CART} > Cart > adds an item`],
  ['a missing suite', '!cart.test.js > adds an item', `!${CART} > Cart > adds an item`],
  ['a table', `!${CART} > Cart > totals %i and %i`, `!${CART} > Cart > totals * and *`],
  ['a table of objects', '!#totals $a and $b', `!${CART} > Cart > totals * and *`],
  ['a regular expression', '!#^totals \\d+ and .*$', `!${CART} > Cart > totals * and *`],
  ['one between slashes', '!#/adds an/', `!${CART} > Cart > *adds an*`],
  ['one for a path', '!.*legacy.*', '!src/legacy'],
  ['a file that moved', '!src/cart.test.js', `!${CART}`],
  ['a test in a file that moved', '!src/cart.test.js > Cart > row 1', `!${CART} > Cart > row 1`],
  ['a file with another extension', '!src/shop/cart.spec.ts', `!${CART}`],
  [
    'a renamed file',
    '!old.test.js > keeps comments',
    '!src/legacy/parser.test.js > keeps comments',
  ],
  ['a folder that moved', '!lib/legacy', '!src/legacy'],
  ['a slip of the pen', '!#adds an itme', `!${CART} > Cart > adds an item`],
  ['a misspelled key', '!#row 1\nstritc: true', 'strict: true'],
])('%s has a near miss, and --fix keeps the rule', async (_, rule, meant) => {
  const { warning, leftAlone } = await staleIn(rule)
  expect(warning).toContain(`; did you mean ${meant}?`)
  expect(leftAlone).toBe(`write ${meant} in its place`)
})

test.each(['!#row 2', '!#removes an item', '!src/gone.test.js', `!${CART} > initializationError`])(
  '%s has none',
  async (rule) => {
    expect(await staleIn(rule)).toMatchObject({ nearMiss: undefined, leftAlone: undefined })
  },
)

test('--fix removes a rule whose near miss another rule leaves out', async () => {
  expect(await staleIn('!#Cart adds an item\n!#adds an item')).toMatchObject({
    nearMiss: `!${CART} > Cart > adds an item`,
    leftAlone: undefined,
  })
})

test("a rule whose path exists nowhere is stale, also outside the runner's root", async () => {
  const root = project({
    '.testfilterrc': '!shop/gone.test.js\n!e2e/**/*.gone.js\n!e2e/login.e2e.js\n!e2e/*.js\n',
    'e2e/login.e2e.js': '',
  })
  const record = await drive(root, SUITE, {}, { runnerRoot: `${root}/src` })
  expect(record.rules.map(({ state }) => state)).toEqual(['stale', 'stale', 'unknown', 'unknown'])
})
