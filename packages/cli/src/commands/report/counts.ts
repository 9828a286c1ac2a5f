// What the filters did over all platforms. What several of them left out counts once.
import {
  countsOf,
  durationKey,
  tally,
  type FileRecord,
  type LeftOut,
  type Tally,
} from '#core/commands'
import { lineUp } from './line-up.js'

/** Counts what was left out, known or retried on any platform. */
export function tallyPlatforms(platforms: readonly { files: readonly FileRecord[] }[]): Tally {
  const tallies = platforms.map(({ files }) => tally(files))
  const lists = {
    leftOut: union(tallies.map(({ leftOut }) => leftOut)),
    known: union(tallies.map(({ known }) => known)),
    errors: union(tallies.map(({ errors }) => errors)),
    retried: union(tallies.map(({ retried }) => retried)),
  }
  return { ...lists, counts: countsOf(lists) }
}

function union<T extends Pick<LeftOut, 'file' | 'test'>>(lists: readonly (readonly T[])[]): T[] {
  const nameOf = ({ file, test }: T): string =>
    [durationKey(file), ...(test?.titles ?? [])].join('\0')
  return lineUp(lists, nameOf).map(({ item }) => item)
}
