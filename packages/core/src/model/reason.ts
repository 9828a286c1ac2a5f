// The one line that tells a failure from others. Runs in browsers too.
import { withoutMachinePaths } from '../platform/machine-paths.js'
import { withoutColours } from '../platform/printable.js'
import { asOneLine, LONGEST_LINE, NO_MESSAGE, tellingLine } from './cause.js'
import { CAUSE_MARK, DIFF_MARK } from './thrown.js'

const LONGEST_MESSAGE = 4000
const LONGEST_VALUE = 100

/** Errors that only say that their cause happened. */
const WRAPPER =
  /^(?:\[vitest\] There was an error when mocking|Failed to import test file |Matcher did not succeed)/
/** The first line of an assertion under Jest, which names the matcher and no value. */
const HEADER = /^(?:\w*Error: )?(?:expect|assert)(?:\(.*?\))?((?:\.\w+)*)\(.*\)(?: \/\/.*)?$/
/** Matchers, and sentences of Vitest and Node, that say no more than "these two differ". */
const EQUALITY =
  /^(?:to(?:Be|Equal|StrictEqual|Match\w*Snapshot)|(?:deepS|s)trictEqual|(?:deepE|e)qual|fail)$|^expected .* to (?:be .* \/\/ Object\.is|(?:deeply |strictly )?equal )|^Snapshot `.*` mismatched|^Expected values to be /
/** One of chai's sentences in which no value is cut short. */
const WHOLE_SENTENCE = /^expected (?!.*(?:…|Array\(\d|\[Array\]|\[Object\])).*$/
const DIFF_HEADING = /^(?:- (?:Expected|Snapshot)(?: +- \d+)?$|\+ actual - expected|.* call:$)/m
const ADVICE = /^(?:Snapshot name|If it should pass|This is likely|Message:|Compared values)/
/** A line of a stack, or of the source around it. */
const FRAME = /^[ \t]*(?:at .*:\d+|(?:> *)?\d+ \|)/m

/** A message as a report keeps it: without colours or this machine's paths, and cut to size. */
export function portableMessage(message: string, root: string): string {
  const parts = message
    .split(CAUSE_MARK, 10)
    .map((part) => withoutMachinePaths(withoutColours(part.slice(0, 10 * LONGEST_MESSAGE)), root))
  const whole = parts.join(CAUSE_MARK)
  if (whole.length <= LONGEST_MESSAGE) return whole
  const share = (LONGEST_MESSAGE - CAUSE_MARK.length * (parts.length - 1)) / parts.length
  return parts.map((part) => part.slice(0, share)).join(CAUSE_MARK)
}

/**
 * What went wrong, in one line: the error and then each of its causes. It is the same on every
 * machine and for a message from a report, and does not change when code moves within a file.
 */
export function reasonOf(message: string, root: string): string {
  const all = portableMessage(message, root).split(CAUSE_MARK).map(lineOf)
  const telling = all.filter((line) => line !== NO_MESSAGE && !WRAPPER.test(line))
  const reason = (telling.length > 0 ? telling : all).reduce((outer, cause) =>
    outer.includes(cause) ? outer : joined(outer, cause),
  )
  return asOneLine(reason.slice(0, LONGEST_LINE).trim())
}

/** Whether a rule's `error` fits a message: it is part of the message, or equals its reason. */
export function errorHolds(error: string, message: string, root: string): boolean {
  const [wanted, text] = [error.normalize(), withoutColours(message).normalize()]
  return contains(text, wanted) || wanted === reasonOf(message, root).normalize()
}

/** As `includes`, but numbers match whole: `received 45` does not contain `received 4`. */
function contains(text: string, part: string): boolean {
  const before = /^\d/.test(part) ? String.raw`(?<!\d\.?|(?:^|\W)-)` : ''
  const after = /\d$/.test(part) ? String.raw`(?!\.?\d)` : ''
  if (before === after) return text.includes(part)
  return new RegExp(before + part.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&') + after).test(text)
}

/** The reason of one error, without its causes. */
function lineOf(message: string): string {
  const [own = '', diff] = message.replace(/\r\n?/g, '\n').trim().split(DIFF_MARK)
  const [first = '', ...rest] = own.split('\n')
  const details = rest.join('\n').split(FRAME, 1)[0]?.trim() ?? ''
  const matcher = HEADER.exec(first.trim())?.[1]?.slice(1)
  if (matcher !== undefined) {
    const said = /^Message:\n(.*)/m.exec(details)?.[1]?.trim()
    return labelled(said ?? matcher, inDiff(details) || inWords(details)) || first
  }
  const line = tellingLine(own)
  const values = inDiff(diff ?? details) || inWords(diff ?? '')
  const isWhole = details === '' && WHOLE_SENTENCE.test(line) && !EQUALITY.test(line)
  const isAnnouncement = line.endsWith(':') && first.trim().endsWith(line) && details !== ''
  const sentence = isAnnouncement ? `${line} ${tellingLine(details)}` : line
  return values === '' || isWhole ? sentence : labelled(sentence, values)
}

function labelled(label: string, values: string): string {
  if (label === '' || EQUALITY.test(label)) return values
  const saysNothing = values === '' || values === 'expected true, received false'
  return saysNothing ? label : joined(label, values)
}

function joined(label: string, rest: string): string {
  return `${cut(label.replace(/[.:]$/, ''))}: ${rest}`
}

/** The lines that each side of a diff has for itself. */
function inDiff(text: string): string {
  const start = text.search(DIFF_HEADING)
  if (start < 0) return ''
  const body = text.slice(start).replace(/^.*\n(?:\+ Received.*)?/, '')
  const side = (word: string, lines: RegExp): string[] => {
    const values = body.match(lines)?.map((line) => line.slice(1).trim().replace(/,$/, ''))
    return values ? [`${word} ${values.join(', ')}`] : []
  }
  return shortened([...side('expected', /^- .*/gm), ...side('received', /^\+ .*/gm)])
}

/** Lines such as `Expected: 3` and `Received length: 2`, each with what is indented below it. */
function inWords(text: string): string {
  const items = text
    .trim()
    .replace(/^[-+] (?=(?:Expected|Received):)/gm, '')
    .split(/\n(?=[A-Z])/)
    .filter((item) => item !== '' && !ADVICE.test(item))
    .map((item) =>
      item
        .replace(/^(?:Expected(?: value to [\w ]*equal to)?:|Snapshot:|Expected\b)/, 'expected')
        .replace(/^Received\b:?/, 'received')
        .replace(/\s*\n\s*|(?<=:) +/g, ' ')
        .trim(),
    )
  return shortened(items.slice(0, 3))
}

/** Two long values that start alike are shown from just before where they differ. */
function shortened(items: readonly string[]): string {
  const [expected = '', received = ''] = items
  const start = 'expected '.length
  let end = start
  while (end < expected.length && expected[end] === received[end]) end++
  const fromDifference = (item: string, at: number): string =>
    at < 2 && end > LONGEST_VALUE - 20 ? `${item.slice(0, start)}...${item.slice(end - 20)}` : item
  return items.map(fromDifference).map(cut).join(', ')
}

function cut(text: string): string {
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}...` : text
}
