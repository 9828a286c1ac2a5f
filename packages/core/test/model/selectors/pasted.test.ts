import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { PathParser } from '../../../src/model/selectors/path-pattern.js'
import { printSelector } from '../../../src/model/selectors/print.js'
import { parseRule, splitRuleList } from '../../../src/rules/rule-lines.js'
import { project, settingsAt, settingsOf } from '../../support/project.js'
import { hitsOf, rulesOf, rulesOfFile, testOf } from '../../support/rules.js'

const parse = (text: string) => parseRule(text, new PathParser('/app')).selector
const meaning = ({ paths, titles } = parse('*')) => ({ paths, titles })
const ADDS = 'src/a.test.ts > Cart > adds'

test.each([
  [` FAIL  ${ADDS}`, ADDS],
  [` FAIL  |unit (chromium)| ${ADDS}`, ADDS],
  [` FAIL   unit  ${ADDS}`, ADDS],
  [
    '\x1b[41m\x1b[1m FAIL \x1b[22m\x1b[49m \x1b[30m\x1b[42m unit \x1b[49m\x1b[39m src/a.test.ts\x1b[2m > \x1b[22mCart\x1b[2m > \x1b[22madds',
    ADDS,
  ],
  [' FAIL  src/a.test.ts:3:1 > Cart > adds', ADDS],
  [' FAIL  src/a.test.ts [ src/a.test.ts ]', 'src/a.test.ts'],
  [' FAIL  src/a.test.ts > waits 100ms', 'src/a.test.ts > waits 100ms'],
  [' FAIL  src/a.test.ts > "a" * 2, #3', 'src/a.test.ts > "\\"a\\" * 2, #3"'],
  ['FAIL src/a.test.ts (5.1 s)', 'src/a.test.ts'],
  [' ❯ |unit| src/a.test.ts (3 tests | 1 failed) 12ms', 'src/a.test.ts'],
  [` × ${ADDS} 3ms (retry x2)`, ADDS],
  [` ✓ ${ADDS}`, ADDS],
  ['   × waits 100ms 102ms', '**#waits 100ms'],
  ['    ✕ a > b.js (3 ms)', '**#"a > b.js"'],
  ['  ● Cart › adds', '** > Cart > adds'],
  ['  ● Cart › a > b #1', '** > Cart > "a > b #1"'],
  ['<rootDir>/legacy/', './legacy/'],
])('%j means %s', (pasted, written) => {
  const meant = meaning(parse(written))
  expect(meaning(parse(pasted))).toEqual(meant)
  expect(meaning(rulesOfFile(`!${pasted} # why`)[0]?.selector)).toEqual(meant)
  expect(splitRuleList(`${pasted}, ${pasted}`).map((entry) => meaning(parse(entry)))).toEqual([
    meant,
    meant,
  ])
})

test('the files tell a path with a blank from a mark or a project', async () => {
  const { rules } = await settingsOf({
    '.testfilterrc': 'FAIL unit src/a.js\nFAIL my src/a.js\nFAIL cases/a.js > t',
    'src/a.js': '',
    'my src/a.js': '',
    'FAIL cases/a.js': '',
  })
  expect(rules.map(({ selector }) => selector.paths[0]?.segments[0])).toEqual([
    'src',
    'my src',
    'FAIL cases',
  ])
})

test.each([
  ['src/@(a|b).test.ts', 'src/b.test.ts', 'src/c.test.ts'],
  ['src/!(old)/x.test.ts', 'src/new/x.test.ts', 'src/old/x.test.ts'],
  ['src/a+(b).ts', 'src/a+(b).ts', 'src/a.ts'],
  ['c++(old)/a.ts', 'c++(old)/a.ts', 'c/a.ts'],
  ['(a|b)/[id]/x.ts', '(a|b)/[id]/x.ts', 'a/i/x.ts'],
])('%s matches %s and not %s', (selector, ...paths) => {
  expect(paths.map((path) => hitsOf(rulesOf([selector]), testOf(path)).length > 0)).toEqual([
    true,
    false,
  ])
})

test.each(['FAIL x/a.js', '● x/a.js', '<rootDir>/a.js', 'x/@(a|b).js', 'x/a.js:12'])(
  'the file %s is printed so that it means itself',
  (path) => {
    const { paths, titles, position } = parse(printSelector(path))
    expect([paths.map(({ segments }) => segments), titles, position]).toEqual([
      [path.split('/')],
      [],
      undefined,
    ])
  },
)

test('a line and a column are a position, and stay in the path', () => {
  const { paths } = parse('src/a.ts')
  expect(parse('src/a.ts:12').position).toEqual({ paths, line: 12 })
  expect(parse(' ❯ src/a.ts:12:5').position).toEqual({ paths, line: 12, column: 5 })
  expect(parse('src/a.ts:12').paths[0]?.segments).toEqual(['src', 'a.ts:12'])
  expect(parse('src/a.ts > at 1:12').position).toBeUndefined()
})

test.each([
  ['pkg/src', 'pkg', 'src/b.js', 'b.js'],
  ['pkg/src', 'pkg', 'src', ''],
  ['pkg/src', 'pkg', 'b.js', '**/b.js'],
  ['', 'pkg', 'src/b.js', 'pkg/src/b.js'],
  ['', 'pkg', 'src/**/b*.js', 'pkg/src/**/b*.js'],
  ['', 'pkg', 'src/a.js', 'src/a.js'],
  ['', 'pkg', 'src/gone.js', 'src/gone.js'],
  ['', '', './b.js', 'pkg/src/b.js'],
  ['', '', '<rootDir>/gone.js', 'pkg/src/gone.js'],
])(
  'with the config in "%s", from "%s", the selection %s is %s',
  async (config, cwd, text, path) => {
    const files = { 'src/a.js': '', 'pkg/src/a.js': '', 'pkg/src/b.js': '' }
    const root = project({ ...files, [join(config, '.testfilterrc')]: text })
    const spy = vi.spyOn(process, 'cwd').mockReturnValue(join(root, cwd))
    onTestFinished(() => spy.mockRestore())
    const { selection } = await settingsAt(join(root, 'pkg/src'), { env: { TESTFILTER: text } })
    const names = selection?.[0]?.selector.paths[0]?.segments.map((segment) =>
      typeof segment === 'string' ? segment : (segment?.text ?? '**'),
    )
    expect(names?.join('/')).toBe(path)
  },
)
