// The one line that tells a failure from others, for a rule's reason.
import { stripVTControlCharacters } from 'node:util'
import { causeOf, compareText } from '#core/commands'
import { starred } from './varying.js'

const LONGEST_VALUE = 80
/** The first line of one of Jest's assertions, which names the matcher and no value. */
const HINT = /^(?:\w*Error: )?(?:expect|assert)(?:\(.*?\))?((?:\.\w+)*)\(.*\)(?: \/\/.*)?$/
const SIDE = /^(Expected|Received|Snapshot(?= *:))\b *(.*)$/
const DIFF_HEADING = /^- (?:Expected|Snapshot)\b/
const EQUALITY = /^\.(?:toBe|toEqual|toStrictEqual)$/

/** Of several messages of one test, it shows the first in order, with a star for what varies. */
export function reasonOf(failures: readonly { message: string; root: string }[]): string {
  const lines = new Set(failures.map(({ message, root }) => lineOf(message, root)))
  return commonReason([...lines])
}

export function commonReason(reasons: readonly string[]): string {
  const [first = '', ...others] = reasons.toSorted(compareText)
  return starred(
    first,
    others.map((other) => [other]),
  )
}

function lineOf(message: string, root: string): string {
  const [first = '', ...rest] = stripVTControlCharacters(message.slice(0, 10_000))
    .split(/\r\n|\r|\n/)
    .map((line) => line.trim())
    .filter((line) => line !== '')
  const end = rest.findIndex((line) => /^at .*:\d+/.test(line))
  const details = end < 0 ? rest : rest.slice(0, end)
  const matcher = HINT.exec(first)?.[1]
  if (matcher === undefined) {
    const announces = first.endsWith(':') && causeOf(first, root) === causeOf(message, root)
    return causeOf(announces ? [first, ...details.slice(0, 1)].join(' ') : message, root)
  }
  const values = (inDiff(details) ?? inWords(details)).join(', ') || cut(details[0] ?? '')
  if (values === '') return causeOf(message, root)
  const isPlain = matcher === '' || EQUALITY.test(matcher)
  return causeOf(isPlain ? values : `${matcher.slice(1)}: ${values}`, root)
}

/** The first line that each side of a diff has for itself. */
function inDiff(lines: readonly string[]): string[] | undefined {
  const start = lines.findIndex((line) => DIFF_HEADING.test(line))
  if (start < 0) return undefined
  const body = lines.slice(start + 2)
  return Object.entries({ expected: '-', received: '+' }).flatMap(([word, sign]) => {
    const line = body.find((each) => each.startsWith(`${sign} `))
    return line ? `${word} ${cut(line.slice(1).trim().replace(/,$/, ''))}` : []
  })
}

function inWords(lines: readonly string[]): string[] {
  return lines
    .flatMap((line) => {
      const [, side, rest = ''] = SIDE.exec(line) ?? []
      if (side === undefined) return []
      const word = side === 'Received' ? 'received' : 'expected'
      return `${word} ${cut(rest.replace(/^: */, '').replace(/ {2,}/g, ' '))}`.trim()
    })
    .slice(0, 3)
}

function cut(value: string): string {
  return value.length > LONGEST_VALUE ? `${value.slice(0, LONGEST_VALUE)}...` : value
}
