import { win32 } from 'node:path'
import { describe, expect, test } from 'vitest'
import { TextError } from '../../../src/platform/errors.js'
import {
  namesError,
  parseSelector,
  plainSelector,
  selectorOf,
} from '../../../src/model/selectors/parse.js'
import { PathParser } from '../../../src/model/selectors/path-pattern.js'
import { splitSelector } from '../../../src/model/selectors/split.js'
import { law, SYNTAX, textOf } from '../../support/fuzz.js'
import { hitsOf, rulesOf, testOf } from '../../support/rules.js'

const parse = (text: string) => parseSelector(text, new PathParser('/app'))

function selects(selector: string, name: string | string[], paths?: PathParser) {
  const [path = '', ...titles] = name
  const test = typeof name === 'string' ? testOf(name) : { path, titles }
  return hitsOf(rulesOf([selector], 0, paths), test).length > 0
}

describe('a path', () => {
  test.each([
    ['src/auth', 'src/auth/deep/a.ts', 'lib/src/auth/a.ts'],
    ['src/auth', 'src/auth', 'src/authors/a.ts'],
    ['login.test.ts', 'a/b/login.test.ts', 'a/xlogin.test.ts'],
    ['*.e2e.test.ts', 'a/b.e2e.test.ts', 'a/b.test.ts'],
    ['legacy/', 'src/legacy/a.ts', 'src/legacy'],
    ['./login.test.ts', 'login.test.ts', 'a/login.test.ts'],
    ['src/**/*.{dom,ssr}.test.ts', 'src/a.ssr.test.ts', 'src/a.node.test.ts'],
    ['src/**/*.test.ts', 'src/.hidden/.a.test.ts', 'lib/a.test.ts'],
    ['src/*/a.ts', 'src/x/a.ts', 'src/x/y/a.ts'],
    ['src/*', 'src/x/y/a.ts', 'lib/src/a.ts'],
    ['src/**/*', 'src/a.ts', 'lib/src/a.ts'],
    ['{a.ts,src/b.ts}', 'lib/a.ts', 'lib/src/b.ts'],
    ['case{08..10}.ts', 'case09.ts', 'case9.ts'],
    ['app/(shop)/[id]/*.test.ts', 'app/(shop)/[id]/a.test.ts', 'app/(shop)/i/a.test.ts'],
    ['app/[...slug]*.ts', 'app/[...slug].test.ts', 'app/page.ts'],
    ['(shop)*.ts', '(shop).test.ts', 'shop.test.ts'],
    ['*.test.[jt]s', 'a.test.js', 'a.test.cs'],
    ['*.@(spec|test).ts', 'a.spec.ts', 'a.bench.ts'],
    ['a?.ts', 'a😀.ts', 'a.ts'],
    ['src\\auth\\a.ts', 'src/auth/a.ts', 'src/a.ts'],
    ['.\\a.ts', 'a.ts', 'src/a.ts'],
    ['src//x/../a.ts', 'src/a.ts', 'src/x/a.ts'],
    ['/app/a.ts', 'a.ts', 'src/a.ts'],
    ['../shared', '../shared/a.ts', 'shared/a.ts'],
    ['"src/{a,b}*.ts"', 'src/{a,b}*.ts', 'src/a1.ts'],
    ['cafe\u0301/a.ts', 'café/a.ts', 'cafe/a.ts'],
    ['café/*.ts', 'cafe\u0301/a.ts', 'Café/a.ts'],
  ])('%s names %s and not %s', (selector, named, other) => {
    expect([selects(selector, named), selects(selector, other)]).toEqual([true, false])
  })

  test.each(['*', '**', '**/*', '.', './', '/app'])('%s names everything', (selector) => {
    expect(selects(selector, 'src/.a/b.ts > x')).toBe(true)
  })
})

describe('a path on Windows', () => {
  const paths = new PathParser('C:\\work\\app', { path: win32 })

  test.each([
    'C:\\work\\app\\src\\a.ts',
    'c:/work/APP/src/a.ts',
    'C:\\work\\app\\src\\*.ts',
    'src\\a.ts#x',
    '"src\\\\a.ts"',
  ])('%s counts from the root', (selector) => {
    expect(selects(selector, 'src/a.ts > x', paths)).toBe(true)
    expect(selects(selector, 'lib/src/a.ts > x', paths)).toBe(false)
  })

  test.each(['D:\\work\\app\\a.ts', 'C:\\work\\apple\\a.ts', '\\\\server\\share\\a.ts'])(
    '%s is outside the root',
    (selector) => expect(() => parseSelector(selector, paths)).toThrow('outside the root'),
  )
})

describe('titles', () => {
  test.each([
    ['a > Cart > adds', ['Cart', 'adds'], ['Cart', 'adds two']],
    ['a > Cart', ['Cart', 'Inner', 'adds'], ['Shop', 'Cart', 'adds']],
    ['a › Cart › adds', ['Cart', 'adds'], ['Cart', 'Adds']],
    ['a > Cart > adds *', ['Cart', 'adds a\nline'], ['Cart', 'adds']],
    ['a > * > adds', ['Cart', 'adds'], ['Shop', 'Cart', 'adds']],
    ['a > ** > adds', ['adds'], ['Cart', 'removes']],
    ['a > ab*ba', ['abba'], ['aba']],
    ['a#adds', ['Shop', 'Cart', 'adds'], ['adds up']],
    ['**#adds', ['Cart', 'adds'], ['Cart']],
    ['#adds', ['Cart', 'adds'], ['Cart']],
    ['a#Cart > adds', ['Shop', 'Cart', 'adds'], ['Cart', 'Inner', 'adds']],
    ['a > "a > b *"', ['a > b *'], ['a > b c']],
    ['a > "**"', ['**'], ['x']],
    ['a > ""', [''], ['x']],
    ['a > f(x) [1]? .+', ['f(x) [1]? .+'], ['fx 1 a']],
    ['a > {x,y}', ['{x,y}'], ['x']],
    ['a > x>y', ['x>y'], ['x', 'y']],
    ['a > x >= y', ['x >= y'], ['x', '= y']],
    ['a > fixes #12', ['fixes #12'], ['fixes', '12']],
    ['a#Array#map', ['Array#map'], ['Array', 'map']],
    ['a > says "x > y"', ['says "x', 'y"'], ['says "x > y"']],
    ['a > x\\y', ['x\\y'], ['x/y']],
    ['a > e\u0301*', ['été'], ['ete']],
    ['a > é', ['e\u0301'], ['e']],
    ['a > initializationError', ['initializationError: no GPU'], ['initializationErrors']],
    [
      'a#initializationError: *GPU*',
      ['S', 'initializationError: no GPU'],
      ['initializationError: x'],
    ],
  ])('%s names %j and not %j', (selector, named, other) => {
    expect(selects(selector, ['a', ...named])).toBe(true)
    expect(selects(selector, ['a', ...other])).toBe(false)
  })

  test.each([
    ['a > initializationError', true],
    ['a#initializationError: *gpu*', true],
    ['a > initializationError*', true],
    ['a > "initializationError: a * b"', true],
    ['a > *', false],
    ['a > init*', false],
    ['a > initializationErrors', false],
    ['a > initializationError > x', false],
    ['a', false],
  ])('%s addresses load errors: %s', (selector, expected) => {
    expect(namesError(parse(selector))).toBe(expected)
  })
})

const nearlyPlain = textOf(
  ['a', 'b/c', ' > ', 'x > y', ' ', '>', '{a,b}', '*', '#', 'initializationError'],
  5,
)

law('the shortcut for plain selectors agrees with the whole parser', [nearlyPlain], (text) => {
  const paths = new PathParser('/app')
  const outcome = (read: () => unknown) => {
    try {
      return read()
    } catch (error) {
      return error
    }
  }
  const shortcut = outcome(() => plainSelector(`!${text}`, paths, 1))
  const whole = outcome(() => selectorOf(`!${text}`, splitSelector(`!${text}`, 1).parts, paths))
  expect([undefined, whole]).toContainEqual(shortcut)
})

test('the shortcut takes a line as the product prints it', () => {
  const selector = plainSelector('!src/a.ts > Cart > adds (1)', new PathParser('/app'), 1)
  expect(selector?.titles).toEqual(['Cart', 'adds (1)'])
})

describe('a malformed selector', () => {
  test.each([
    ['', 'expected a path', 0],
    ['> x', 'expected a path', 0],
    ['a > ', 'expected a title', 4],
    ['a >  > x', 'expected a title', 5],
    ['a#', 'expected a title', 2],
    ['a > "x', 'one JSON string', 4],
    ['a > "x" y', 'one JSON string', 4],
    ['/srv/a.ts', 'outside the root', 0],
    ['{a,}', 'empty', 0],
    ['src\nested', 'control character', 0],
    ['+(a|aa)*', 'unbounded time', 0],
  ])('%j: %s', (text, message, start) => {
    expect(() => parse(text)).toThrow(
      expect.objectContaining({ message: expect.stringContaining(message), start }),
    )
  })

  law(
    'gives a located error, and any other text a value',
    [textOf([...SYNTAX, '/', '|'], 12)],
    (text) => {
      let selector
      try {
        selector = parse(text)
      } catch (error) {
        if (!(error instanceof TextError)) throw error
        expect(error.start).toBeGreaterThanOrEqual(0)
        expect(error.start).toBeLessThanOrEqual(Math.min(error.end, text.length))
        return
      }
      expect(selector.text).toBe(text.trim())
    },
  )
})
