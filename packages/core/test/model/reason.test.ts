import fc from 'fast-check'
import { expect, test } from 'vitest'
import { errorHolds, portableMessage, reasonOf } from '../../src/model/reason.js'
import { causesOf } from '../../src/model/thrown.js'

const TO_BE = 'expect(received).toBe(expected) // Object.is equality\n\nExpected: 3\nReceived: '
const messageOf = (thrown: unknown) => causesOf(thrown)[0]!.message
const chai = (message: string, diff: string) =>
  messageOf({ message, diff: `- Expected\n+ Received\n\n${diff}` })

test.each([
  [`${TO_BE}4`, 'expected 3, received 4'],
  [
    'Error: expect(received).not.toBe(expected)\n\nExpected: not 3\n  at x (a.js:1:2)',
    'not.toBe: expected not 3',
  ],
  ['expect(received).toBeTruthy()\n\nReceived: false', 'toBeTruthy: received false'],
  [
    'expect(received).not.toThrow()\n\nError name:    "Error"\nError message: "no"\n\n    > 2 | f()\n        | ^',
    'not.toThrow: Error name: "Error", Error message: "no"',
  ],
  [
    'expect(received).toEqual(expected)\n\n- Expected  - 2\n+ Received  + 1\n\n  Object {\n-   "a": 1,\n+   "a": 2,\n    "b": 0,\n-   "c": 3,\n  }',
    'expected "a": 1, "c": 3, received "a": 2',
  ],
  [
    'expect(received).toMatchSnapshot()\n\nSnapshot name: `a 1`\n\nSnapshot: 3\nReceived: 4',
    'expected 3, received 4',
  ],
  [
    'assert(received)\n\nExpected value to be equal to:\n  true\nReceived:\n  false\n\nMessage:\n  no server\n    at a.js:1:2',
    'no server',
  ],
  [
    'Expected values to be strictly equal:\n\n1 !== 2\n',
    'Expected values to be strictly equal: 1 !== 2',
  ],
  [chai('expected +0 to be truthy', '- true\n+ 0'), 'expected +0 to be truthy'],
  [
    chai('expected { a: 1, …(3) } to have property "b" with value 2', '- 2\n+ 1'),
    'expected { a: 1, …(3) } to have property "b" with value 2: expected 2, received 1',
  ],
  [
    messageOf(new Error('no db', { cause: new Error('refused', { cause: 'shut' }) })),
    'no db: refused: shut',
  ],
  [messageOf(new Error('no db (refused)', { cause: new Error('refused') })), 'no db (refused)'],
  [
    messageOf(new Error('no db', { cause: new AggregateError([new Error('refused')]) })),
    'no db: refused',
  ],
  [messageOf(new Error('no db', { cause: { status: 500 } })), 'no db'],
  [
    messageOf(new Error(`long\n${'x'.repeat(9000)}`, { cause: new Error('refused') })),
    'long: refused',
  ],
])('message %# has a telling reason', (message, reason) => {
  expect(reasonOf(message, '/app')).toBe(reason)
  expect(errorHolds(reason, message, '/app')).toBe(true)
})

test('errors that are each the cause of the other have a reason', () => {
  const first = new Error('first')
  first.cause = new Error('second', { cause: first })
  expect(reasonOf(messageOf(first), '/app')).toBe('first: second')
})

test.each([
  ['expected 3, received 4', `${TO_BE}45`, false],
  ['expected 3, received 4', 'expected 3, received 45', false],
  ['received 4', 'received 4.5', false],
  ['4 !== 3', '14 !== 3', false],
  ['4 !== 3', '-4 !== 3', false],
  ['code 1', 'ended with code 1.', true],
  ['404', 'GET /a: 404 Not Found', true],
  ['Invalid tim', '\u001b[31mInvalid\u001b[39m time value', true],
  ['expect(received).toBe(expected) // Object.is equality', `${TO_BE}4`, true],
  ['refused', messageOf(new Error('no db', { cause: new Error('refused') })), true],
  ['no data/a.txt', 'no /app/data/a.txt', true],
])('the error %j against %j: %s', (error, message, holds) => {
  expect(errorHolds(error, message, '/app')).toBe(holds)
})

test('a message has one reason, on any machine and after a report has cut it', () => {
  const piece = fc.constantFrom(
    `${TO_BE}4`,
    ' ROOT/src/a.js:1:2 ',
    ' ROOT/node_modules/a/b.js ',
    '\n[cause]: ',
    '\n[diff]:\n- Expected\n+ Received\n\n',
    '\n- 1',
    '\n+ 2',
    '\n',
    ':',
    '\u001b[31m',
    'no server',
    'x'.repeat(1990),
  )
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 12 }), (pieces) => {
      const at = (root: string) => pieces.join('').replaceAll('ROOT', root)
      const reason = reasonOf(at('/app'), '/app')
      const reported = portableMessage(at('D:\\a\\a long name'), 'D:\\a\\a long name')
      expect(reported.length).toBeLessThanOrEqual(4000)
      expect(reasonOf(reported, '/home/me/app')).toBe(reason)
      expect(reason).toMatch(/^.{1,300}$/)
    }),
    { seed: 17, numRuns: 500 },
  )
})
