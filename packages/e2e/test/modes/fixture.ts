import { expect } from 'vitest'
import { sorted, type Outcome } from '../harness/index.js'

/** A project that needs each hook of an adapter: it drops, skips, orders, expects and suppresses. */
export function everyHook(extension = 'js') {
  return {
    [`a.test.${extension}`]: `
      test('one', () => { ran('one') })
      describe('Gone', () => { beforeAll(() => { ran('hook') }); test('two', () => { ran('two') }) })
      describe('Broken', () => { throw new Error('bad table') })
      test('known', () => { ran('known'); throw new Error('known') })`,
    [`b.test.${extension}`]: "test('three', () => { ran('three') })",
    [`c.test.${extension}`]: "throw new Error('no gpu')",
    [`d.test.${extension}`]: "test('four', () => { ran('four') })",
    '.testfilterrc': {
      rules: [
        '!a.test.* > Gone',
        '!b.test.*',
        '!#initializationError: bad table',
        '!c.test.* > initializationError: no gpu',
        { failing: '#known' },
      ],
      order: 'alphabetical',
      strict: true,
    },
  }
}

export function expectEveryHook(run: Outcome) {
  expect(sorted(run.ran)).toEqual(['four', 'known', 'one'])
  expect(run.ran.indexOf('known')).toBeLessThan(run.ran.indexOf('one'))
  expect(run.stderr).toContain(
    'testfilter: 1 file not loaded, 1 test skipped, 2 errors suppressed, 1 known failure\n',
  )
  expect(run.code).toBe(0)
}
