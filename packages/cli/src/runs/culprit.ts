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
async function findCulprit({ suspects, message }: Crash, probe: Probe): Promise<Culprit> {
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

/** Who gets the blame for the crashes of one run. */
export class Blame {
  culprits: Culprit[] = []
  readonly notes: string[] = []
  /** The crashes that no culprit explains. */
  readonly errors: string[] = []
  private readonly seen = new Set<string>()
  /** By the name of an earlier test: the first that crashed only after it. */
  private readonly victims = new Map<string, Culprit>()

  /** If it `confirms`, a suspect is run alone before it is blamed. */
  constructor(private readonly confirms: boolean) {}

  /** Throws a `TestFilterError` if another run would only crash again. */
  async settle(crash: Crash, probe: Probe): Promise<void> {
    const found = await findCulprit(crash, probe)
    const what = `${nameOf(found)} ${found.message}`
    if (this.culprits.some((each) => isDeepStrictEqual(each, found)))
      throw new TestFilterError(`testfilter: ${what}, even when it is skipped`)
    const isRepeat = this.seen.has(nameOf(found))
    this.seen.add(nameOf(found))
    if (!this.confirms && crash.isBySignal && !isRepeat) return
    if (!this.confirms || crash.suspects.length > 1 || (await probe([found], true)) !== 'passed')
      return void this.culprits.push(found)

    const cause = await causeOf(found, crash.earlier, probe)
    if (cause) return this.choose(found, cause)
    if (!isRepeat) return void this.errors.push(`${what} in the whole run, but passes alone`)
    throw new TestFilterError(
      `testfilter: ${what}, but passes alone. Await or exclude what an earlier test leaves running`,
    )
  }

  /** An earlier test may only have set the stage. It is blamed once it has a second victim. */
  private choose(victim: Culprit, cause: Suspect): void {
    const first = this.victims.get(nameOf(cause))
    this.victims.set(nameOf(cause), victim)
    this.notes.push(
      `${nameOf(victim)} ${victim.message} only after ${nameOf(cause)}, so either may be at fault`,
    )
    const blamed = first
      ? { ...cause, message: `leaves something behind that ${victim.message}` }
      : victim
    this.culprits = [...this.culprits.filter((each) => each !== first), blamed]
  }
}

/** The one of these earlier tests after which a victim crashes. */
async function causeOf(
  victim: Suspect,
  tests: readonly Suspect[],
  probe: Probe,
): Promise<Suspect | undefined> {
  for (const half of halves(tests).toReversed()) {
    if (half.length > 0 && typeof (await probe([...half, victim])) !== 'string')
      return half.length === 1 ? half[0] : causeOf(victim, half, probe)
  }
  return undefined
}
