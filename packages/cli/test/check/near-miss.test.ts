import { basename } from 'node:path'
import { expect, test } from 'vitest'
import { warningsOf, warningTexts } from '#core/commands'
import { project } from '../../../core/test/support/project.js'
import { CHECK_OPTIONS, checkRules } from '../../src/commands/check/check.js'
import { drive, type Suite } from '../support/drive.js'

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
  ['a table of suites', `!${CART} > C%s > row 1`, `!${CART} > C* > row 1`],
  ['joined titles with a table', '!#Cart totals %i and %i', `!${CART} > Cart > totals * and *`],
  ['a wildcard without its suite', `!${CART} > totals *`, `!${CART} > Cart > totals *`],
  [
    'a choice',
    '!#(row 1|adds an item)',
    `!${CART} > Cart > row 1 and !${CART} > Cart > adds an item`,
  ],
  ['a slip in a suite', `!${CART} > Crat > row 1`, `!${CART} > Cart > row 1`],
  [
    'a rule whose stand-in has a condition',
    `!#Cart row 1\nrules: [{ exclude: '#row 1', when: jest }]`,
    `!${CART} > Cart > row 1`,
  ],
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

test('a near miss shows how it differs from the rule', async () => {
  const long = 'a suite with a title so long that nobody would want to read it twice in one line'
  const root = project({
    '.testfilterrc': `!${CART} > ${long} > adds an itme\n!${CART} > has a\u00a0blank\n`,
  })
  const record = await drive(root, {
    [CART]: [{ suite: long, of: ['adds an item'] }, 'has a blank'],
  })
  expect(warningsOf(record).map(warningTexts(record.files))).toEqual([
    expect.stringMatching(/; did you mean \.{3} > \.{3} > adds an item\?$/),
    expect.stringContaining(`!${CART} > has a blank (without the invisible U+00A0)?`),
  ])
})

test('a near miss outside the root is spelled from the root, whatever the working folder', async () => {
  const path = `../${basename(process.cwd())}/src/a.test.js`
  const record = await drive(project({ '.testfilterrc': '!src/a.test.js' }), { [path]: ['t'] })
  expect(warningsOf(record).map(warningTexts(record.files))[0]).toContain(`did you mean !${path}?`)
})

test('a word that names no file may be a title', async () => {
  const record = await drive(project(), SUITE, { overrides: { env: { TESTFILTER: 'withQuery' } } })
  expect(record.failure?.message).toContain('did you mean #withQuery?')
})

test('a test that no rule excludes is said to be left out in a whole sentence', async () => {
  const env = { TESTFILTER: CART, TESTFILTER_EXCLUDED: 'only' }
  const record = await drive(project({ '.testfilterrc': '!src/legacy' }), SUITE, {
    overrides: { env },
  })
  expect(record.failure?.message).toContain(`${CART} is left out: no rule excludes it`)
})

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

test(
  '--fix keeps the rules of a thousand renamed files, and guesses no file of a common name',
  { timeout: 120_000 },
  async () => {
    const names = Array.from({ length: 1000 }, (_, index) => `src/f${index}.test`)
    const paths = [...names.map((name) => `${name}.ts`), 'x/index.test.js', 'y/index.test.js']
    const rules = [...names, 'old/index.test'].map((name) => `!${name}.js`).join('\n')
    const suite = Object.fromEntries(paths.map((path) => [path, ['t']]))
    const { findings } = checkRules(
      await drive(project({ '.testfilterrc': rules }), suite, CHECK_OPTIONS),
    )
    expect(findings.filter(({ leftAlone }) => !leftAlone)).toMatchObject([
      { rule: { place: { line: 1001 } } },
    ])
  },
)

test("a rule for a file of another config's is not stale, whatever that file's name", async () => {
  const root = project({
    '.testfilterrc': '!test/api.js > gets\n!test/api.js > absent\n!test/helper.js\n',
    'test/api.js': "it('gets', () => {})",
    'test/helper.js': '',
  })
  expect((await drive(root, SUITE)).rules.map(({ state }) => state)).toEqual([
    'unknown',
    'stale',
    'stale',
  ])
})
