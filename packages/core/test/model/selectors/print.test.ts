import fc from 'fast-check'
import { expect, test } from 'vitest'
import { formatOf } from '../../../src/config/formats/sections.js'
import { Variables } from '../../../src/config/variables.js'
import { ConfigErrors } from '../../../src/platform/errors.js'
import { decodeText } from '../../../src/platform/text.js'
import type { Rule } from '../../../src/rules/rule.js'
import { PathParser } from '../../../src/model/selectors/path-pattern.js'
import { printSelector } from '../../../src/model/selectors/print.js'
import { law, SYNTAX, textOf } from '../../support/fuzz.js'
import { hitsOf, rulesOfFile, type Test } from '../../support/rules.js'

const name = textOf(SYNTAX, 4).filter((text) => !/^\.{0,2}$|\//.test(text))
const anyTest = fc.record({
  path: fc.array(name, { minLength: 1, maxLength: 3 }).map((names) => names.join('/')),
  titles: fc.array(textOf([...SYNTAX, '/'], 5), { minLength: 1, maxLength: 3 }),
})
const print = ({ path, titles }: Test) => printSelector(path, titles)

/** With no wildcard in it, the selector can match nothing but the test and its namesakes. */
function expectExactly(rule: Rule | undefined, test: Test) {
  expect(rule?.selector.paths).toEqual([
    { segments: test.path.normalize().split('/'), folderOnly: false },
  ])
  expect(rule?.selector.titles).toEqual(test.titles.map((title) => title.normalize()))
  expect(hitsOf(rule ? [rule] : [], test)).toHaveLength(1)
}

test.each([
  ['src/a.test.ts', ['Cart', 'adds (1) #2'], 'src/a.test.ts > Cart > adds (1) #2'],
  ['a.test.ts', [], './a.test.ts'],
  ['.', [], '*'],
  ['app/(shop)/[id]/a.ts', ['日本語'], 'app/(shop)/[id]/a.ts > 日本語'],
  ['a/b', ['x > y', ' x', 'a, b', 'x = true'], 'a/b > "x > y" > " x" > "a, b" > "x = true"'],
  ['a/b', ['\u001b[2J\u202e\n'], 'a/b > "\\u001b[2J\\u202e\\n"'],
])('%s with %j is quoted only where it must be', (path, titles, printed) => {
  expect(printSelector(path, titles)).toBe(printed)
})

law(
  'a printed selector names exactly its test in a file, in every form of line',
  [anyTest, fc.constantFrom('%', '!%', '% = excluded', '% = yes # why', '!% # why')],
  (test, form) => {
    const { text } = decodeText(Buffer.from(`${form.replace('%', () => print(test))}\n`))
    expect(formatOf('.testfilterrc', text)).toBe('lines')
    const rules = rulesOfFile(text)
    expect(rules).toHaveLength(1)
    expectExactly(rules[0], test)
    expect(rules[0]?.effect).toBe(/!|excluded/.test(form) ? 'exclude' : 'include')
    expect(rules[0]?.reason).toBe(form.includes('#') ? 'why' : undefined)
  },
)

law(
  'printed selectors name exactly their tests in TESTFILTER',
  [fc.array(anyTest, { minLength: 1, maxLength: 3 }), fc.constantFrom(',', ', ', '\n')],
  (tests, separator) => {
    const problems = new ConfigErrors()
    const variables = new Variables({ TESTFILTER: tests.map(print).join(separator) }, problems)
    const { only } = variables.layer({
      paths: new PathParser('/app'),
      problems,
      layer: 0,
      root: '/app',
    })
    expect(only?.rules.map(({ effect }) => effect)).toEqual(tests.map(() => 'include'))
    tests.forEach((test, index) => expectExactly(only?.rules[index], test))
  },
)
