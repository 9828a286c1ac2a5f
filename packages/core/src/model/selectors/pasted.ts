// Reads a line that was copied from a runner's output. Its titles are exact: `*` is no wildcard.

/** How the runners start a line that names a file or a test. */
export const MARK: RegExp = /^(?:FAIL|PASS|[●✓✔√×✕✖❯↓]|○(?: skipped)?)\s+(?=\S)/

const TEST_FILE = /\.[cm]?[jt]sx?(?::\d+){0,2}$/
/** `(3 ms)` and `(5.1 s, 22 MB heap size)`. */
const JEST_TIME = / \((?:\d[\d.]* ?m?s(?:, \d+ MB heap size)?|\d+ MB heap size)\)$/
/** `3ms`, with what may follow it. */
const VITEST_TIME = / \d+ms(?: \((?:retry|repeat) x\d+\)| \d+ MB heap used)*$/
/** `(3 tests | 1 failed)` and `[ src/a.test.ts ]`. */
const AFTER_FILE = / (?:\(\d+ tests?(?: \| \d+ \w+)*\)|\[ .* \])$/

// oxlint-disable-next-line no-control-regex
const COLOUR = /\u001b\[[\d;]*m/g

/** Removes the colours of a paste. Any other terminal code stays in a rule, and is shown escaped. */
export function uncoloured(text: string): string {
  return text.includes('\u001b') ? text.replace(COLOUR, '') : text
}

interface Pasted {
  /** Absent if the line names no file. */
  readonly path?: string
  readonly titles: readonly string[]
  /** The line may leave out the suites around its titles. */
  readonly atAnyDepth?: boolean
}

/** Reads a trimmed line, if it is pasted. `exists` tells a path from a project's name or a mark. */
export function readPasted(line: string, exists: (path: string) => boolean): Pasted | undefined {
  const mark = MARK.exec(line)?.[0]
  if (mark === undefined || exists(line.split(' > ', 1)[0] ?? '')) return undefined
  const rest = line.slice(mark.length)
  if (mark.startsWith('●')) return { titles: rest.split(' › ') }

  // Behind these two words a time follows only a file, so `waits 100ms` there is a title.
  const isHeading = /^(?:FAIL|PASS)/.test(mark)
  const timeless = rest.replace(JEST_TIME.test(rest) ? JEST_TIME : VITEST_TIME, '')
  const levels = (isHeading && rest.includes(' > ') ? rest : timeless).split(' > ')
  const [first = '', ...titles] = levels
  const file = first.replace(AFTER_FILE, '')
  if (JEST_TIME.test(rest) && !isHeading) return { titles: [timeless], atAnyDepth: true }
  if (!isHeading && !TEST_FILE.test(file)) return { titles: levels, atAnyDepth: true }
  const path = titles.length > 0 ? file.replace(/(?::\d+){1,2}$/, '') : file
  return { path: withoutProject(path, exists), titles }
}

/** A project's name stands between bars or, in colour, before two blanks. Jest may use just one. */
function withoutProject(text: string, exists: (path: string) => boolean): string {
  const path = text.replace(/^\|[^|]*\| +/, '')
  const words = path.split(' ')
  const tails = words.slice(0, 8).map((_, index) => words.slice(index).join(' ').trim())
  return (
    (tails.length > 1 ? tails.find(exists) : undefined) ?? path.split('  ').at(-1)?.trim() ?? ''
  )
}
