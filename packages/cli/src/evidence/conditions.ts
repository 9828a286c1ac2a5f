// Finds the shortest `when` that holds under some circumstances and not under others.
import { BUILT_IN_TERMS, compareText, groupBy, parseExpression } from '#core/commands'
import { keyOf, truthOf, type Circumstances } from './circumstances.js'

/** Terms joined by `&`, with a bit for each of the circumstances under which they hold. */
interface Clause {
  readonly terms: readonly string[]
  readonly mask: bigint
}

/** Beyond these limits a condition is still right, but may not be the shortest. */
const MOST_CLAUSES = 5000
const MOST_STEPS = 5000

/** Remembers its answers, since many tests fail under the same circumstances. */
export class Conditions {
  private readonly clauses = new Map<string, Clause[]>()
  private readonly answers = new Map<string, string>()

  /** Of equally short conditions, it takes the one that holds under the fewest of `unknown`. */
  shortest(
    yes: readonly Circumstances[],
    no: readonly Circumstances[],
    unknown: readonly Circumstances[] = [],
  ): string {
    const byKey = new Map([...yes, ...no, ...unknown].map((at) => [keyOf(at), at]))
    const keys = [...byKey.keys()].toSorted(compareText)
    const [wanted = 0n, unwanted = 0n, open = 0n] = [yes, no, unknown].map((list) =>
      list.reduce((mask, at) => mask | (1n << BigInt(keys.indexOf(keyOf(at)))), 0n),
    )
    const world = keys.join('\n')
    const question = [wanted, unwanted, world].join()
    let answer = this.answers.get(question)
    if (answer === undefined) {
      const clauses =
        this.clauses.get(world) ?? clausesFor(keys.flatMap((key) => byKey.get(key) ?? []))
      this.clauses.set(world, clauses)
      answer = cover(clauses, wanted, unwanted, open)
        .map(({ terms }) => terms.join(' & '))
        .toSorted(compareText)
        .join(' | ')
      this.answers.set(question, answer)
    }
    return answer
  }
}

/** The shorter and the likelier come first. No two hold under the same circumstances. */
function clausesFor(world: readonly Circumstances[]): Clause[] {
  const everywhere = (1n << BigInt(world.length)) - 1n
  const singles = termsFor(world).map((term): Clause => {
    const { root } = parseExpression(term)
    const bits = world.map((at, index) => (truthOf(root, at) ? 1n << BigInt(index) : 0n))
    return { terms: [term], mask: bits.reduce((a, b) => a | b) }
  })
  const both = (a: Clause, b: Clause): Clause => ({
    terms: [...a.terms, ...b.terms],
    mask: a.mask & b.mask,
  })
  const start: Clause = { terms: [], mask: everywhere }
  const found = new Map([[everywhere, start]])
  // A map's iterator also visits what is added meanwhile, so this search is breadth first.
  for (const clause of found.values()) {
    if (found.size > MOST_CLAUSES) break
    for (const single of singles) {
      const mask = clause.mask & single.mask
      if (mask !== 0n && !found.has(mask)) found.set(mask, both(clause, single))
    }
  }
  for (const index of world.keys()) {
    const exact = singles
      .filter(({ mask }) => (mask >> BigInt(index)) & 1n)
      .reduce((all, single) => ((all.mask & ~single.mask) === 0n ? all : both(all, single)), start)
    if (!found.has(exact.mask)) found.set(exact.mask, exact)
  }
  return [...found.values()].slice(1)
}

/** In the order in which they are likely to be the true cause of a difference. */
function termsFor(world: readonly Circumstances[]): string[] {
  const valuesOf = (read: (at: Circumstances) => string | undefined): string[] =>
    [...new Set(world.flatMap((at) => read(at) ?? []))].toSorted(compareText)
  const words = (fact: 'platform' | 'runner' | 'arch'): string[] => {
    const names = valuesOf((at) => at[fact]).filter((name) => BUILT_IN_TERMS.includes(name))
    return [...names, ...names.map((name) => `!${name}`)]
  }
  const compared = (name: string, signs: string[], values: readonly string[]): string[] =>
    signs.flatMap((sign) => values.map((value) => name + sign + value))
  const named = (fact: 'project' | 'profile'): string[] => {
    const names = valuesOf((at) => at[fact]).map((name) =>
      /^[\w@/.-]+$/.test(name) ? name : `"${name.replace(/["\\]/g, '\\$&')}"`,
    )
    return [...compared(fact, ['=', '!='], names), ...(names.length > 0 ? [`${fact}!=*`] : [])]
  }
  const versions = (parts: number): string[] => {
    const cut = (at: Circumstances, count: number): string =>
      (at.node.match(/\d+/g) ?? ['0']).slice(0, count).join('.')
    // Machines often differ in a minor version by chance. It counts only where nothing else does.
    const twins = groupBy(world, (at) => keyOf({ ...at, node: cut(at, parts - 1) }))
    const isTelling = parts === 1 || [...twins.values()].some(({ length }) => length > 1)
    const values = isTelling ? valuesOf((at) => cut(at, parts)) : []
    return compared('node', ['=', '<', '>=', '!='], values)
  }
  return [
    words('platform'),
    named('project'),
    words('runner'),
    words('arch'),
    versions(1),
    ['ci', '!ci'],
    named('profile'),
    versions(2),
    versions(3),
  ].flat()
}

/** The clauses with the fewest terms that hold for all of `wanted`, and none of `unwanted`. */
function cover(clauses: Clause[], wanted: bigint, unwanted: bigint, open: bigint): Clause[] {
  const count = (mask: bigint): number => mask.toString(2).replaceAll('0', '').length
  const fitting = clauses
    .filter(({ mask }) => (mask & unwanted) === 0n && (mask & wanted) !== 0n)
    .map((clause) => ({
      ...clause,
      gain: count(clause.mask & wanted),
      risk: count(clause.mask & open),
    }))
    .toSorted((a, b) => a.terms.length - b.terms.length || b.gain - a.gain || a.risk - b.risk)
  const useful: Clause[] = []
  for (const clause of fitting) {
    if (useful.every(({ mask }) => (clause.mask & wanted & ~mask) !== 0n)) useful.push(clause)
  }

  let best = { chosen: [] as Clause[], length: Infinity }
  let steps = 0
  const search = (left: bigint, chosen: Clause[], length: number): void => {
    if (length >= best.length) return
    if (left === 0n) return void (best = { chosen, length })
    if (steps++ > MOST_STEPS) return
    const lowest = left & -left
    for (const clause of useful) {
      if (clause.mask & lowest)
        search(left & ~clause.mask, [...chosen, clause], length + clause.terms.length)
    }
  }
  search(wanted, [], 0)
  return best.chosen
}
