import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { uncoloured } from '../../src/model/selectors/pasted.js'
import { TestFilterError } from '../../src/platform/errors.js'
import { splitRuleList } from '../../src/rules/rule-lines.js'
import { nameRule, ruleText } from '../../src/rules/rule.js'
import { law, SYNTAX, textOf } from '../support/fuzz.js'
import { rulesOfFile } from '../support/rules.js'

describe('a line', () => {
  test.each([
    ['src', 'src'],
    ['  ! src\t', '!src'],
    ['* = excluded', '!*'],
    ['a > x = INCLUDED', 'a > x'],
    ['a > x = No', '!a > x'],
    ['a > x\t=\tfalse', '!a > x'],
    ['a#x=true', 'a#x'],
    ['a#x=no # why not', '!a#x'],
    ['a > x=no', 'a > x=no'],
    ['a > x = y = no', '!a > x = y'],
    ['a > x = nothing', 'a > x = nothing'],
    ['!a > x = true', '!a > x = true'],
    ['a > "x = no"', 'a > "x = no"'],
    ['a > "x # y" # why', 'a > "x # y"'],
    ['a > fixes #12', 'a > fixes #12'],
    ['a > C# is fine', 'a > C# is fine'],
    ['a > x, y', 'a > x, y'],
    ['!#adds', '!#adds'],
  ])('%j is the rule %s', (line, rule) => {
    expect(rulesOfFile(line).map(ruleText)).toEqual([rule])
  })

  test.each(['#adds', '  # why', '#', ' \t', ''])('%j is no rule', (line) => {
    expect(rulesOfFile(line)).toEqual([])
  })

  test('may be 64 KiB long, counted in bytes', () => {
    expect(rulesOfFile(`a#${'é'.repeat(32_767)}`)).toHaveLength(1)
    expect(() => rulesOfFile(`a#x${'é'.repeat(32_767)}`)).toThrow('limit of 64 KiB a line')
  })
})

test('the reason is the comment beside a rule, or else the one directly above', () => {
  const text =
    '# far\n\n!a\n## Needs\n# a server.\n!b\n!c\n# above\n!d # beside # it\n# above\n!e #'
  expect(rulesOfFile(text).map(({ place, reason }) => [place.line, reason])).toEqual([
    [3, undefined],
    [6, 'Needs a server.'],
    [7, undefined],
    [9, 'beside # it'],
    [11, 'above'],
  ])
})

test('a rule is named with its place and reason, as plain text', () => {
  expect(rulesOfFile('\n!a # see \u001b[2J').map(nameRule)).toEqual([
    '!a (rules.txt:2; see \\u001b[2J)',
  ])
})

test.each([
  ['a, !b\r\nc,,', ['a', '!b', 'c']],
  ['*.{a,b}.ts,c', ['*.{a,b}.ts', 'c']],
  ['a > "x, y", !"b,c"', ['a > "x, y"', '!"b,c"']],
  ['a#"x \\", y",b', ['a#"x \\", y"', 'b']],
  ['a#5" disk, b#3" disk', ['a#5" disk', 'b#3" disk']],
  ['a#opens {, b', ['a#opens {', 'b']],
  ['#adds, a > x # y', ['#adds', 'a > x # y']],
])('the list %j splits into %j', (list, entries) => {
  expect(splitRuleList(list)).toEqual(entries)
})

const line = textOf([...SYNTAX, '/'], 8).map((text) => text.replace(/[\r\n]/g, ''))

law('any line gives a rule or an error with its number', [line], (text) => {
  let rules
  try {
    rules = rulesOfFile(`!first\n${text}\n!last`)
  } catch (error) {
    expect(error).toBeInstanceOf(TestFilterError)
    expect((error as Error).message).toMatch(/\n\nrules\.txt:2:\d+ .*\n {2}2 \| .*\n {4}\| +\^.*$/)
    return
  }
  const lines = /^\s*(?:#|$)/.test(uncoloured(text)) ? [1, 3] : [1, 2, 3]
  expect(rules.map(({ place }) => place.line)).toEqual(lines)
})

law('splitting a list loses only separators and colours', [textOf(SYNTAX, 12)], (text) => {
  const content = (list: string) => list.replace(/[\s,]/g, '')
  expect(content(splitRuleList(text).join(''))).toBe(content(uncoloured(text)))
})

law(
  'line ends and blanks around a line change nothing',
  [fc.constantFrom('\n', '\r\n', '\r'), fc.constantFrom('', ' ', '\t', '\u00a0', '\u3000')],
  (end, blank) => {
    const text = ['# why', '!a', '', 'a#x = yes'].map((one) => blank + one + blank).join(end)
    expect(rulesOfFile(text).map(nameRule)).toEqual(['!a (rules.txt:2; why)', 'a#x (rules.txt:4)'])
  },
)

test('a reason that only repeats the cause is not printed', () => {
  const rules = rulesOfFile('!a > initializationError: no GPU # no GPU\n!a > slow # slow')
  expect(rules.map(nameRule)).toEqual([
    '!a > initializationError: no GPU (rules.txt:1)',
    '!a > slow (rules.txt:2; slow)',
  ])
})
