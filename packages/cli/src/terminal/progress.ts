import { formatNumber, plural } from '#core/commands'

/** A log gets a line after 15 s, and then ever more seldom, however many runs a command makes. */
const FIRST_LINE_MS = 15_000
const LONGEST_SILENCE_MS = 300_000
let nextLine = FIRST_LINE_MS
const CLEAR_LINE = '\r\u001b[K'

export interface Progress {
  update(done: number, total: number): void
  end(): void
}

/** Counts files on stderr: in place on a terminal, and otherwise in lines. */
export function showProgress(verb: string): Progress {
  const { stderr } = process
  const isInPlace = stderr.isTTY && process.env.TERM !== 'dumb'
  return {
    update(done: number, total: number): void {
      const text = `testfilter: ${verb} ${formatNumber(done)} of ${plural(total, 'file')}`
      if (isInPlace) stderr.write(CLEAR_LINE + text)
      else if (performance.now() >= nextLine) {
        nextLine = Math.min(3 * performance.now(), performance.now() + LONGEST_SILENCE_MS)
        stderr.write(`${text}\n`)
      }
    },
    end(): void {
      if (isInPlace) stderr.write(CLEAR_LINE)
    },
  }
}
