import fc from 'fast-check'
import micromatch from 'micromatch'
import { describe, expect, test } from 'vitest'
import { expandBraces } from '../../../src/model/selectors/braces.js'
import { globPattern, matches } from '../../../src/model/selectors/segment.js'
import { law } from '../../support/fuzz.js'

const joined = (pieces: string[], maxLength: number) =>
  fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength }).map((list) => list.join(''))

describe('a glob', () => {
  const tokens = ['a', 'b', '.', '*', '?', '[ab]', '[!a]', '[^b]', '[a-c]', '[.]']
  // A name may not end in a dot on Windows, and micromatch does not match one with `*.*`.
  const names = joined(['a', 'b', 'c', '.', '1'], 5).filter((name) => !name.endsWith('.'))

  law(
    'matches what micromatch matches',
    [joined(tokens, 4).filter((glob) => /[*?]/.test(glob)), fc.array(names)],
    (glob, list) => {
      for (const name of list) {
        const expected = micromatch.isMatch(name, glob, { dot: true, posix: true })
        expect(matches(globPattern(glob), name), `${glob} on ${name}`).toBe(expected)
      }
    },
  )

  test('keeps a dot literal beside a POSIX class, where micromatch does not', () => {
    expect(matches(globPattern('a.*[[:digit:]]'), 'ab1')).toBe(false)
    expect(micromatch.isMatch('ab1', 'a.*[[:digit:]]')).toBe(true)
  })

  test.each([
    ['?(a|b)c.ts', 'c.ts', 'abc.ts'],
    ['*.+(ab|c).ts', 'x.abcab.ts', 'x.ac.ts'],
    ['!(a)*.ts', 'b.ts', 'a.ts'],
    ['*.(js|ts)', '.a.ts', 'a.cs'],
    ['*.?(c|m)[jt]s?(x)', 'a.mtsx', 'a.xts'],
    ['[id]*', '[id].ts', 'x.ts'],
    ['*[[:digit:]]', 'a1', 'ab'],
    ['[!a]*', '.b', 'a'],
  ])('%s matches %s and not %s, as in micromatch', (glob, named, other) => {
    expect([named, other].filter((name) => matches(globPattern(glob), name))).toEqual([named])
    expect(micromatch([named, other], `**/${glob}`, { dot: true, posix: true })).toEqual([named])
  })
})

describe('braces', () => {
  const groups = [
    'a',
    '/',
    '{b,c}',
    '{d,{e,f}g}',
    '{,h}',
    '{1..3}',
    '{09..11}',
    '{z..x}',
    '{1..7..3}',
  ]

  law('expand as in micromatch', [joined(groups, 4)], (path) => {
    expect(new Set(expandBraces(path))).toEqual(new Set(micromatch.braces(path, { expand: true })))
  })

  test.each(['{a}', '{a,b', 'a,b}', '{}'])('%s is literal', (path) => {
    expect(expandBraces(path)).toEqual([path])
  })

  test.each(["it's/", '$', '\u00a0', '['])('expand after %j, where micromatch differs', (text) => {
    const expected = [`${text}a]`, `${text}b]`]
    expect(expandBraces(`${text}{a,b}]`)).toEqual(expected)
    expect(micromatch.braces(`${text}{a,b}]`, { expand: true })).not.toEqual(expected)
  })

  test('give 1,000 paths and no more', () => {
    expect(expandBraces('{1..10}-{1..100}')).toHaveLength(1000)
    expect(() => expandBraces('{1..1001}')).toThrow('limit of 1,000 brace expansions')
  })
})
