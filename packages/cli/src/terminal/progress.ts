import { grouped, plural } from '#core/commands'

/** A log gets a line only now and then, and none for a small suite. */
const LOG_INTERVAL_MS = 5000
const CLEAR_LINE = '\r\u001b[K'

export interface Progress {
  update(done: number, total: number): void
  end(): void
}

/** Counts files on stderr: in place on a terminal, and otherwise in lines. */
export function showProgress(verb: string): Progress {
  const { stderr } = process
  const isInPlace = stderr.isTTY && process.env.TERM !== 'dumb'
  let last = Date.now()
  return {
    update(done: number, total: number): void {
      const text = `testfilter: ${verb} ${grouped(done)} of ${plural(total, 'file')}`
      if (isInPlace) stderr.write(CLEAR_LINE + text)
      else if (Date.now() - last >= LOG_INTERVAL_MS) {
        last = Date.now()
        stderr.write(`${text}\n`)
      }
    },
    end(): void {
      if (isInPlace) stderr.write(CLEAR_LINE)
    },
  }
}
