import fc from 'fast-check'
import { expect, test } from 'vitest'
import { locator, type Document } from '../../src/config/formats/document.js'
import { plainYamlDocument } from '../../src/config/formats/plain-yaml.js'
import { yamlDocuments } from '../../src/config/formats/yaml.js'
import { ConfigErrors } from '../../src/platform/errors.js'
import type { KeyPath } from '../../src/rules/rule.js'
import { law, textOf } from '../support/fuzz.js'

/** All that is ever asked of a document. */
function answers(document: Document, value = document.value, at: KeyPath = []): unknown {
  if (value === null) return null
  const { line, column, length } = document.placeOf(at)
  const isEntry = typeof at.at(-1) === 'number'
  const own = [
    line,
    column,
    isEntry ? document.commentOf?.(at) : at.length > 0 && document.placeOf(at, 'key'),
  ]
  if (typeof value !== 'object') return [...own, length, value]
  const entries: [string | number, unknown][] = Array.isArray(value)
    ? [...value.entries()]
    : Object.entries(value)
  return [...own, entries.map(([key, part]) => [key, answers(document, part, [...at, key])])]
}

/** Whether the shortcut took the text. */
function agrees(text: string) {
  const locate = locator(text, { source: 'a.yml' })
  const plain = plainYamlDocument(text, locate)
  if (!plain) return false
  const problems = new ConfigErrors()
  const whole = yamlDocuments(text, locate, problems)
  problems.throwIfAny()
  expect([answers(plain)]).toEqual(whole.map((document) => answers(document)))
  return true
}

test.each([
  '# Known.\n\n- failing: "src/a.js > \\u00e9"\n  error: \'a "b" it\'\'s\'\n  reason: "no"\n# Why.\n- "!b"\n',
  'ruleFiles: [known-issues.txt, "b c"]\r\nstrict: true\r\n',
  'rules:\n  # Why.\n  - exclude: a > b # Beside.\n    expires: 2099-03-01\n    issue: 12\nnever:\n- c\nprofiles:\n  p:\n    only:\n',
  "- { failing: 'a # b}', count: 1, when: win32 | ci } # Why.\n# Why.\n- {exclude: a}\n",
])('the shortcut takes %j', (text) => {
  expect(agrees(text)).toBe(true)
})

test('a mapping with many quotes and no end is left to the whole parser at once', () => {
  expect(agrees(`- { a: '${"b''".repeat(100)}'\n`)).toBe(false)
})

const odd = textOf(
  [
    ...'a b 1 0 e x . - : # " \' \\ [ ] { } , ! * & | > % @ ? ~ é true Null 0x1'.split(' '),
    ' ',
    ' ',
    '\u00a0',
  ],
  4,
)
const scalar = fc.oneof(
  {
    weight: 12,
    arbitrary: fc.constantFrom('a', 'a > b', '"!a # b"', "'c''d'", '12', 'true', '30s'),
  },
  odd.chain((text) =>
    fc.constantFrom(text, `a${text}`, `"${text}"`, `'${text}'`, `[${text}]`, `[a, ${text}]`),
  ),
)
const beside = fc.constantFrom('', '', '', '', '', ' ', ' # c', '  # c  d ', ' #', ' ## c')
const above = fc.array(fc.constantFrom('', '# e', '#f ', '#', '# g  h'), { maxLength: 3 })
const value = fc.tuple(scalar, beside).map((parts) => parts.join(''))

function block(depth: number): fc.Arbitrary<string[]> {
  const nested = depth === 0 ? fc.constant([]) : block(depth - 1)
  const under = fc
    .tuple(nested, fc.constantFrom('  ', '  ', ' ', ''))
    .map(([lines, indent]) => lines.map((line) => line && indent + line))
  const mapping = fc
    .array(
      fc.tuple(fc.oneof(fc.constant([]), fc.constant([]), above), fc.oneof(value, value, under)),
      { minLength: 1, maxLength: 3 },
    )
    .map((pairs) =>
      pairs.flatMap(([comments, part], index) => [
        ...(index > 0 ? comments : []),
        ...(typeof part === 'string' ? [`k${index}: ${part}`] : [`k${index}:`, ...part]),
      ]),
    )
  const entry = fc.oneof(
    value.map((text) => [text]),
    fc.tuple(scalar, scalar, beside).map(([a, b, comment]) => [`{ a: ${a}, b: ${b} }${comment}`]),
    mapping,
  )
  const list = fc
    .array(fc.tuple(above, entry), { minLength: 1, maxLength: 3 })
    .map((entries) =>
      entries.flatMap(([comments, lines]) => [
        ...comments,
        ...lines.map((line, index) => (index === 0 ? '- ' : '  ') + line),
      ]),
    )
  return fc.oneof(list, mapping)
}

law(
  'the shortcut agrees with the whole parser on every text that it takes',
  [above, block(2), above, fc.constantFrom('\n', '\r\n')],
  (head, lines, tail, lineEnd) => void agrees([...head, ...lines, ...tail].join(lineEnd)),
)

law(
  'and on every value',
  [
    odd,
    fc.constantFrom('- %', 'k: a%', 'k: [%]', '- k: "%"', '- { k: a%}', '- {k: %, l: 1 }', '%'),
  ],
  (text, form) => {
    agrees(form.replace('%', () => text))
  },
)
