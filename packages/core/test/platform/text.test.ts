import fc from 'fast-check'
import { expect, test } from 'vitest'
import { canEncode, decodeText, encodeText, UTF8 } from '../../src/platform/text.js'
import { law } from '../support/fuzz.js'

const utf16 = (text: string) => Buffer.from(text, 'utf16le')

test.each([
  ['utf-8', false, Buffer.from('!é€\n')],
  ['utf-8', true, Buffer.from('\ufeff!é€\n')],
  ['utf-16le', true, utf16('\ufeff!é€\n')],
  ['utf-16le', false, utf16('!é€\n')],
  ['utf-16be', true, utf16('\ufeff!é€\n').swap16()],
  ['utf-16be', false, utf16('!é€\n').swap16()],
  ['windows-1252', false, Buffer.from([0x21, 0xe9, 0x80, 0x0a])],
])('%s is told by its bytes (BOM: %s)', (charset, bom, bytes) => {
  expect(decodeText(bytes)).toEqual({ text: '!é€\n', encoding: { charset, bom } })
})

test('Windows-1252 may hold bytes that happen to be valid UTF-8', () => {
  const bytes = Buffer.from('\x84Ma\xdf\x93 «\xa0café\xa0»', 'latin1')
  expect(decodeText(bytes).text).toBe('„Maß“ «\u00a0café\u00a0»')
})

test('UTF-16 without a BOM may hold hardly any ASCII', () => {
  const text = `!${'日本語'.repeat(20)}`
  expect(decodeText(utf16(text)).text).toBe(text)
})

test.each([
  ['UTF-16 added to UTF-8', [Buffer.from('!ab\n'), utf16('!src/legacy\r\n')], 'is not text'],
  [
    'UTF-8 added to UTF-16',
    [utf16('\ufeff!a\r\n'), Buffer.from('!src/legacy\n')],
    'another encoding',
  ],
  [
    'Windows-1252 added to UTF-8 with a BOM',
    [Buffer.from('\ufeff'), Buffer.of(0xe9)],
    'another encoding',
  ],
  ['UTF-16 that was cut off', [utf16('\ufeff!a').subarray(0, 5)], 'half a character'],
  ['Windows-1252 added to UTF-8', [Buffer.from('!a\n!é\n'), Buffer.of(0xe9)], 'UTF-8 on line 2'],
  ['UTF-32', [Buffer.of(0xff, 0xfe, 0, 0, 0x21, 0, 0, 0)], 'is not text'],
])('%s is refused', (_, parts, message) => {
  expect(() => decodeText(Buffer.concat(parts))).toThrow(message)
})

law(
  'whatever is read is written back byte for byte',
  [fc.constantFrom<number[]>([], [0xff, 0xfe], [0xfe, 0xff], [0xef, 0xbb, 0xbf]), fc.uint8Array()],
  (mark, rest) => {
    const bytes = Buffer.from([...mark, ...rest])
    let file
    try {
      file = decodeText(bytes)
    } catch (error) {
      expect((error as Error).message).toMatch(/^it (?:is|starts) /)
      return
    }
    expect(encodeText(file)).toEqual(bytes)
  },
)

test('text that Windows-1252 cannot hold is not written in it', () => {
  const encoding = { charset: 'windows-1252', bom: false } as const
  expect([canEncode('€', encoding), canEncode('日', encoding), canEncode('日', UTF8)]).toEqual([
    true,
    false,
    true,
  ])
  expect(() => encodeText({ text: '日', encoding })).toThrow('cannot hold')
})
