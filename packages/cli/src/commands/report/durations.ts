import { compareText, durationKey, groupBy, TestFilterError, type FileRecord } from '#core/commands'

/**
 * The text of the file of durations: each file's mean over the platforms. It keeps two digits, so
 * that most lines stay as they are from one run to the next.
 */
export function durationsText(platforms: readonly { files: readonly FileRecord[] }[]): string {
  const timed = platforms.flatMap(({ files }) =>
    files.filter(({ outcome }) => outcome?.duration !== undefined),
  )
  if (timed.length === 0) throw new TestFilterError('testfilter: these reports hold no durations')
  const entries = [...groupBy(timed, durationKey)]
    .toSorted(([a], [b]) => compareText(a, b))
    .map(([key, files]) => {
      const sum = files.reduce((total, { outcome }) => total + (outcome?.duration ?? 0), 0)
      return [key, Math.max(1, Math.round(Number((sum / files.length).toPrecision(2))))] as const
    })
  return `${JSON.stringify({ version: 1, files: Object.fromEntries(entries) }, undefined, 2)}\n`
}
