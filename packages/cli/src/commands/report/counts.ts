// What the filters did over all platforms. What several of them left out counts once.
import {
  durationKey,
  tally,
  type Counts,
  type FileRecord,
  type Tally,
  type TestRecord,
} from '#core/commands'
import { keyed } from './merge-files.js'

export function tallyOver(platforms: readonly { files: readonly FileRecord[] }[]): Tally {
  const tallies = platforms.map(({ files }) => tally(files))
  const union = <T extends { file: FileRecord; test?: TestRecord }>(
    of: (one: Tally) => readonly T[],
  ): T[] => {
    const nameOf = ({ file, test }: T): string =>
      [durationKey(file), ...(test?.titles ?? [])].join('\0')
    return [...new Map(tallies.flatMap((one) => keyed(of(one), nameOf))).values()]
  }
  const [leftOut, known, errors, retried] = [
    union((one) => one.leftOut),
    union((one) => one.known),
    union((one) => one.errors),
    union((one) => one.retried),
  ]
  // One file for each entry, so that the core does the counting.
  const counts: Counts = tally([
    ...leftOut.flatMap(({ file, test }) => (test ? [] : file)),
    ...[...leftOut, ...known, ...retried].flatMap(({ file, test }) =>
      test ? { ...file, tests: [test] } : [],
    ),
  ]).counts
  return { leftOut, known, errors, retried, counts }
}
