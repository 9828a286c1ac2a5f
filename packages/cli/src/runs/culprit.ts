// Which test ended a run, where its journal leaves a doubt. That is settled by more runs.
import { isDeepStrictEqual } from 'node:util'
import { TestFilterError } from '#core'
import { printSelector, relativePath, type Culprit, type Suspect } from '#core/commands'
import { halves } from './halves.js'
import type { Crash } from './journals.js'

/** Runs only these tests. A run that `isBrief` waits for a block no longer than it must. */
export type Probe = (
  only: readonly Suspect[],
  isBrief?: boolean,
) => Promise<Crash | 'passed' | 'failed'>

export const nameOf = ({ file, titles }: Suspect): string =>
  printSelector(relativePath('.', file), titles)

/** Runs half of the suspects at a time, until one is left. */
export async function findCulprit({ suspects, message }: Crash, probe: Probe): Promise<Culprit> {
  if (suspects[0] && suspects.length === 1) return { ...suspects[0], message }
  for (const only of halves(suspects)) {
    const crash = await probe(only)
    if (typeof crash === 'string') continue
    const isSame = isDeepStrictEqual(crash.suspects, suspects)
    return findCulprit(isSame ? { ...crash, suspects: only } : crash, probe)
  }
  throw new TestFilterError(
    [
      `testfilter: one of these ${message}, but only when they run together:`,
      ...suspects.map(nameOf),
    ].join('\n  '),
  )
}

/**
 * What was running may be the victim of something that an earlier test left behind, such as a call
 * that it did not await. Gives the one to blame, or nothing if the crash does not repeat.
 */
export async function confirm(
  culprit: Culprit,
  { suspects, earlier }: Crash,
  probe: Probe,
): Promise<Culprit | undefined> {
  if (suspects.length > 1 || (await probe([culprit], true)) !== 'passed') return culprit
  async function search(tests: readonly Suspect[]): Promise<Suspect | undefined> {
    for (const half of halves(tests).toReversed()) {
      if (half.length > 0 && typeof (await probe([...half, culprit])) !== 'string')
        return half.length === 1 ? half[0] : search(half)
    }
    return undefined
  }
  const cause = await search(earlier)
  return cause && { ...cause, message: `leaves something behind that ${culprit.message}` }
}
