import { inspect } from 'node:util'
import { printable } from './printable.js'

/** Where a piece of configuration was written. */
export interface Place {
  /** What to show the user: a path, a variable's name, or "plugin options". */
  readonly source: string
  /** Absolute, when the source is a file. */
  readonly file?: string
  readonly line?: number
  readonly column?: number
  readonly length?: number
  readonly lineText?: string
  /** For a file that is not Unicode: the encoding that it was read in, such as "Windows-1252". */
  readonly readAs?: string
}

interface ConfigError {
  readonly place: Place
  readonly message: string
  readonly fix?: string
}

/** Thrown by a parser that knows only its own text; the caller knows where that text stands. */
export class TextError extends Error {
  constructor(
    message: string,
    readonly start: number,
    readonly end: number,
    readonly fix?: string,
  ) {
    super(message)
  }
}

/** A failure that the user can mend. Its message is complete, so it is shown without a stack. */
export class TestFilterError extends Error {
  override readonly name: string = 'TestFilterError'

  constructor(message: string, options?: ErrorOptions) {
    super(message, options)
    this.stack = message
  }
}

const MOST_ERRORS = 200
const EXCERPT_WIDTH = 120

/** Gathers problems, so that one attempt reports them all. */
export class ConfigErrors {
  private readonly list: ConfigError[] = []

  /** A reader may stop here: a file with this many errors is the wrong file. */
  get isFull(): boolean {
    return this.list.length > MOST_ERRORS
  }

  add(place: Place, message: string, fix?: string): void {
    if (!this.isFull) this.list.push({ place, message, fix })
  }

  /** Runs a parser on `text`, which stands at `place`, and keeps its error as a problem. */
  attempt<T>(place: Place, text: string, parse: (text: string) => T): T | undefined {
    try {
      return parse(text)
    } catch (error) {
      if (!(error instanceof TextError)) throw error
      this.add(narrow(place, text, error), error.message, error.fix)
      return undefined
    }
  }

  throwIfAny(): void {
    const count = this.list.length
    if (count === 0) return
    const sources = [...new Set(this.list.map(({ place }) => place.source))]
    const shown = this.list
      .toSorted(
        ({ place: a }, { place: b }) =>
          sources.indexOf(a.source) - sources.indexOf(b.source) || (a.line ?? 0) - (b.line ?? 0),
      )
      .slice(0, MOST_ERRORS)
      .map(formatProblem)
    const counted = this.isFull ? `more than ${MOST_ERRORS} errors` : `${count} errors`
    const heading = `testfilter: ${count === 1 ? 'an error' : counted} in the configuration`
    throw new TestFilterError([heading, ...shown].join('\n\n'))
  }
}

function narrow(place: Place, text: string, { start, end }: TextError): Place {
  const length = end - start
  const offset = place.lineText?.indexOf(text, (place.column ?? 1) - 1) ?? -1
  if (offset >= 0) return { ...place, column: offset + start + 1, length }
  return place.lineText === undefined
    ? { ...place, lineText: text, column: start + 1, length }
    : place
}

export function formatPlace({ source, line }: Place): string {
  return line === undefined ? source : `${source}:${line}`
}

function formatProblem({ place, message, fix }: ConfigError): string {
  const { line, column = 1, lineText } = place
  const position = line === undefined ? place.source : `${formatPlace(place)}:${column}`
  const heading = printable(`${position}  ${message}`)
  const advice = fix === undefined ? '' : printable(fix)
  if (lineText === undefined) return advice ? `${heading}\n  ${advice}` : heading

  const from = Math.max(0, column - 1 - EXCERPT_WIDTH / 2)
  const show = (start: number, end: number): string =>
    printable(lineText.slice(start, Math.min(end, from + EXCERPT_WIDTH)).replaceAll('\t', ' '))
  const indent = ' '.repeat(show(from, column - 1).length)
  const marks = '^'.repeat(show(column - 1, column - 1 + (place.length ?? 1)).length || 1)
  const gutter = String(line ?? '')
  return [
    heading,
    `  ${gutter} | ${show(from, lineText.length)}`,
    `  ${' '.repeat(gutter.length)} | ${indent}${marks} ${advice}`.trimEnd(),
  ].join('\n')
}

/** The message of whatever was thrown. An error from Jest's `vm` is no instance of our `Error`. */
export function messageOf(error: unknown): string {
  if (typeof error !== 'object' || error === null) return String(error)
  return 'message' in error && typeof error.message === 'string' ? error.message : inspect(error)
}
