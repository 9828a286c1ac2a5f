// The rules and tags that might avoid a fault, each with the run that shows whether it does.
import { describe, printSelector, startsWith, titlesKey, type TestRecord } from '#core/commands'
import type { Step } from './steps.js'
import type { Candidate, Target } from './candidates.js'

export interface Advice {
  /** `scope` is a culprit's suite or file, and `target` the last resort. */
  readonly kind: 'fixed-order' | 'culprit' | 'scope' | 'target'
  readonly selector: string
  /** It was tried only with the files of the culprits and the target. */
  readonly isPartlyTried?: boolean
}

export interface Remedy extends Advice {
  readonly step: Step
}

export interface RunOrder {
  readonly target: Target
  /** What ran before the target, and after it. */
  readonly before: readonly Candidate[]
  readonly later: readonly Candidate[]
  /** The tests of the target's file, in the order of its source. */
  readonly declared: readonly TestRecord[]
}

/** What might make a polluted target pass. Those that lose the fewest tests come first. */
export function remediesFor(
  culprits: readonly Candidate[],
  { target, before, later, declared }: RunOrder,
  canAfford: (candidates: readonly Candidate[]) => boolean,
): Remedy[] {
  const files = new Set([...culprits, target].map(({ file }) => file))
  const isPartlyTried = !canAfford(before)
  const others = [
    ...before.filter(({ file }) => !isPartlyTried || files.has(file)),
    ...later.filter((candidate) => culprits.includes(candidate)),
  ]
  const { file, test } = culprits.at(-1) as Candidate
  const titles = test?.titles ?? []
  const exclusions = [...titles.keys(), titles.length].flatMap((cut): Remedy | [] => {
    const scope = titles.slice(0, titles.length - cut)
    const isInScope = (each: Candidate): boolean =>
      each.file.path === file.path && startsWith(each.test?.titles ?? [], scope)
    if (isInScope(target)) return []
    const selector = printSelector(file.path, scope)
    // A rule for a test or a suite leaves its file to be loaded.
    const candidates = [
      ...others.filter((each) => !isInScope(each)),
      ...(scope.length ? [{ file }] : []),
    ]
    const step = { candidates, label: `with !${selector}` }
    return { kind: cut === 0 ? 'culprit' : 'scope', selector, isPartlyTried, step }
  })

  const precedes = precedesIn(declared, target)
  const isOwn = (each: Candidate): boolean => each.file === target.file
  const isReordered = culprits.some(
    (each) => isOwn(each) && before.includes(each) && !precedes(each),
  )
  if (!isReordered || target.test.tags.includes('fixed-order')) return exclusions
  const candidates = [
    ...others.filter((each) => !isOwn(each)),
    ...[...before, ...later].filter(precedes),
  ]
  const step = { candidates, asDeclared: true, label: 'with its file in the declared order' }
  return [{ ...fixedOrder(target), isPartlyTried, step }, ...exclusions]
}

/**
 * The advice for a target that needs other tests. A tag can fix the order within a file, but not
 * that of files.
 */
export function adviceForDependent(
  needed: readonly Candidate[],
  { target, declared }: RunOrder,
): Advice {
  return needed.every(precedesIn(declared, target)) ? fixedOrder(target) : lastResort(target)
}

/** The advice to exclude the target itself. */
export function lastResort({ file, test }: Target): Advice {
  return { kind: 'target', selector: describe(file, test).selector }
}

function fixedOrder({ file }: Target): Advice {
  return { kind: 'fixed-order', selector: describe(file).selector }
}

/** Tells whether a test is declared in the target's file, before the last test of its name. */
function precedesIn(declared: readonly TestRecord[], target: Target): (each: Candidate) => boolean {
  const keys = declared.map(({ titles }) => titlesKey(titles))
  const earlier = new Set(keys.slice(0, keys.lastIndexOf(titlesKey(target.test.titles))))
  return ({ file, test }) => file === target.file && earlier.has(titlesKey(test?.titles ?? []))
}
