import { describe, expect, test } from 'vitest'
import { earlierCausesOf } from '../../src/model/cause.js'
import { reasonOf } from '../../src/model/reason.js'

const legacyCauseOf = (message: string, root: string) => earlierCausesOf(message, root)[1]

/** For all of these messages, the last release gave the same cause. */
function causeOf(message: string, root: string) {
  expect(earlierCausesOf(message, root)[0]).toBe(reasonOf(message, root))
  return reasonOf(message, root)
}

describe('the cause of a load error', () => {
  test.each([
    ['the first line', 'no GPU\n    at a.ts:1:2', 'no GPU'],
    ['no colour codes', '\u001b[31mno GPU\u001b[39m', 'no GPU'],
    ['no preamble', 'Test suite failed to run\r\n\r\n  no GPU', 'no GPU'],
    [
      'an esbuild error',
      'Transform failed with 1 error:\n/app/src/a.ts:3:4: ERROR: Unexpected ";"',
      'Unexpected ";"',
    ],
    ['a Babel error', 'SyntaxError: /app/a.js: Unexpected token (3:4)', 'Unexpected token'],
    [
      "the error below Jest's advice",
      "Jest encountered an unexpected token\n\nAdvice.\n\nDetails:\n\n/app/a.js:1\n  SyntaxError: Unexpected token 'export'",
      "Unexpected token 'export'",
    ],
    ['no line numbers', 'bad data in /app/src/a.ts:10:2', 'bad data in src/a.ts'],
    ['a port, which is no line number', 'no db.local:5432', 'no db.local:5432'],
    ['a preamble that is all there is', 'Build failed\r\n', 'Build failed'],
    ['an empty message', ' \n', 'no message'],
  ])('%s', (_, message, cause) => {
    expect(causeOf(message, '/app')).toBe(cause)
  })

  test.each([
    "Cannot find module 'webgpu' from 'src/a.test.ts'",
    "Error: Cannot find package 'webgpu' imported from /app/src/a.test.ts",
    'Failed to resolve import "webgpu" from "src/a.test.ts". Does the file exist?',
    'Failed to load url webgpu (resolved id: webgpu) in /app/src/a.test.ts.',
  ])('a missing import reads the same: %s', (message) => {
    expect(causeOf(message, '/app')).toBe("Cannot find module 'webgpu'")
  })

  test.each([
    ['/app', "open '/app/data/a.txt'", "open 'data/a.txt'"],
    ['/app/', 'copy /app/a,/app/b', 'copy a,b'],
    ['/app', 'no config in /app', 'no config in .'],
    ['/app', 'open /@fs/app/a.txt', 'open a.txt'],
    ['/app', 'open /app/src/app/a.txt', 'open src/app/a.txt'],
    ['/app', "Cannot find module '@/app/page'", "Cannot find module '@/app/page'"],
    ['/app', 'open /srv/app/a.txt or /apple/a.txt', 'open /srv/app/a.txt or /apple/a.txt'],
    ['/my app (1)', 'open file:///my%20app%20(1)/a.txt', 'open a.txt'],
    ['/', 'open /a.txt', 'open /a.txt'],
    ['C:\\app', 'open C:\\app\\data\\a.txt now', 'open data/a.txt now'],
    ['C:\\app', 'open file:///c:/app/data/a.txt', 'open data/a.txt'],
  ])('paths count from the root %s: %s', (root, message, cause) => {
    expect(causeOf(message, root)).toBe(cause)
  })

  test.each([
    ['/ci/app/src', "open '/ci/app/build/a.node'", "open '../build/a.node'"],
    ['C:\\ci\\app\\src', 'open C:\\ci\\app\\build\\a.node', 'open ../build/a.node'],
    ['/home/me/app', 'no /home/me/.cache/chrome', 'no ~/.cache/chrome'],
    [
      '/app/src',
      "Cannot find module '/app/node_modules/.pnpm/a@1.0.0/node_modules/a/a.node'",
      "Cannot find module 'node_modules/a/a.node'",
    ],
    ['/app', 'a lone \u001b', 'a lone \\u001b'],
    ['/app', 'a\u0000b\ud800', 'a\\u0000b\\ud800'],
  ])('is portable and printable under %s, unlike the stored one: %j', (root, message, cause) => {
    expect([causeOf(message, root), legacyCauseOf(message, root)]).toEqual([cause, message])
  })

  test.each([
    ['copy C:\\app\\a b\\c to C:\\app\\d', 'copy a b/c to d', 'copy a b\\c to d'],
    ['no "C:\\\\app\\\\a" or D:\\d', 'no "a" or D:\\d', 'no "C:\\\\app\\\\a" or D:\\d'],
  ])('has slashes in the Windows path of %j, unlike the stored one', (message, cause, stored) => {
    expect(reasonOf(message, 'C:\\app')).toBe(cause)
    expect(earlierCausesOf(message, 'C:\\app')).toEqual([stored, stored])
  })

  test('leaves a path that only shares a folder of the system with the root', () => {
    expect(causeOf('no /tmp/db.sock', '/tmp/app')).toBe('no /tmp/db.sock')
  })

  test('is what follows a heading', () => {
    const message = '● Validation Error:\n\n  Test environment gone cannot be found.'
    expect(causeOf(message, '/app')).toBe('Test environment gone cannot be found.')
    expect(legacyCauseOf(message, '/app')).toBe('● Validation Error:')
  })

  test('is at most 300 characters', () => {
    expect(causeOf('x'.repeat(100_000), '/app')).toBe('x'.repeat(300))
  })
})
