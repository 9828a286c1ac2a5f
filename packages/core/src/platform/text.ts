import { isUtf8 } from 'node:buffer'
import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs'

export interface Encoding {
  readonly charset: 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252'
  readonly bom: boolean
}

export interface TextFile {
  readonly text: string
  readonly encoding: Encoding
}

export const UTF8: Encoding = { charset: 'utf-8', bom: false }
export const LINE_END: RegExp = /\r\n|\r|\n/

export const LARGEST_FILE: number = 32 * 1024 * 1024
const CHUNK = 64 * 1024

/** Bytes 0x80 to 0x9f. Several Node releases decode Windows-1252 as Latin-1, which lacks them. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ'

/** Read as Windows-1252 these are "Ã©" or "â€™", which no one writes, unlike "ß“" or "é »". */
const SURELY_UTF8 =
  /[\xc2\xc3][\x80-\xbf]|\xe2\x80|(?:[\xc4-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}){2}/

/** Reads a text file in UTF-8, UTF-16 or Windows-1252. An error's message starts with "it". */
export function readText(file: string): TextFile {
  return decodeText(readBounded(file))
}

/** A UTF-8 file's text, for a caller that can do without it. */
export function readIfPossible(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8')
  } catch {
    return undefined
  }
}

/** Reads in chunks, because a pipe, as in `TESTFILTER_FILE=<(…)`, tells no size in advance. */
function readBounded(file: string): Buffer {
  const descriptor = openSync(file, 'r')
  try {
    const chunks: Buffer[] = []
    const { size } = fstatSync(descriptor)
    for (let total = 0; Math.max(total, size) <= LARGEST_FILE;) {
      const chunk = Buffer.allocUnsafe(Math.max(size - total, CHUNK))
      const count = readSync(descriptor, chunk)
      if (count === 0) return chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks)
      chunks.push(chunk.subarray(0, count))
      total += count
    }
    throw new Error('it is larger than the limit of 32 MiB a file')
  } finally {
    closeSync(descriptor)
  }
}

/** Decodes a file's bytes, and tells their encoding. Throws if they are not text in one encoding. */
export function decodeText(bytes: Buffer): TextFile {
  const charset = detectCharset(bytes)
  const decoded = decode(bytes, charset)
  if (decoded.includes('\0'))
    throw new Error('it is not text in one of UTF-8, UTF-16 and Windows-1252')
  const bom = decoded.startsWith('\ufeff')
  return { text: bom ? decoded.slice(1) : decoded, encoding: { charset, bom } }
}

function detectCharset(bytes: Buffer): Encoding['charset'] {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le'
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be'
  // UTF-16 without a mark starts with a zero half. Zeros further on may have been appended to UTF-8.
  if (bytes[1] === 0) return 'utf-16le'
  if (bytes[0] === 0) return 'utf-16be'
  if (isUtf8(bytes)) return 'utf-8'
  if (bytes.subarray(0, 3).equals(Buffer.from('\ufeff'))) {
    throw new Error('it is marked as UTF-8, but holds bytes of another encoding')
  }
  const latin1 = bytes.toString('latin1')
  const mixed = SURELY_UTF8.exec(latin1)
  if (mixed) {
    const line = latin1.slice(0, mixed.index).split(LINE_END).length
    throw new Error(`it is UTF-8 on line ${line}, but holds bytes of another encoding too`)
  }
  return 'windows-1252'
}

function decode(bytes: Buffer, charset: Encoding['charset']): string {
  if (charset === 'utf-8') return bytes.toString('utf8')
  if (charset === 'windows-1252') {
    return bytes
      .toString('latin1')
      .replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80))
  }
  if (/[ -~]{3}\r?\n$/.test(bytes.subarray(-5).toString('latin1'))) {
    throw new Error('it starts in UTF-16, but its last line was added in another encoding')
  }
  if (bytes.length % 2 === 1) throw new Error('it is UTF-16 that ends in half a character')
  return (charset === 'utf-16be' ? Buffer.from(bytes).swap16() : bytes).toString('utf16le')
}

export function canEncode(text: string, { charset }: Encoding): boolean {
  if (charset !== 'windows-1252') return true
  return (text.match(/[\x80-\x9f\u0100-\uffff]/g) ?? []).every((unit) =>
    WINDOWS_1252.includes(unit),
  )
}

/** The inverse of `decodeText`, byte for byte. */
export function encodeText({ text, encoding }: TextFile): Buffer {
  if (!canEncode(text, encoding)) throw new Error('Windows-1252 cannot hold the new text')
  const marked = encoding.bom ? `\ufeff${text}` : text
  if (encoding.charset === 'utf-8') return Buffer.from(marked)
  if (encoding.charset === 'windows-1252') {
    const bytes = marked.replace(/[\u0100-\uffff]/g, (unit) =>
      String.fromCharCode(0x80 + WINDOWS_1252.indexOf(unit)),
    )
    return Buffer.from(bytes, 'latin1')
  }
  const bytes = Buffer.from(marked, 'utf16le')
  return encoding.charset === 'utf-16be' ? bytes.swap16() : bytes
}
