import type { PossibleTest, TitleShape } from '#core'
import { joinTags, type Tags } from './tags-option.js'
import { ANY_TITLE } from '../syntax/strings.js'

/**
 * Where code runs, as the paths that it may be under. Code in a function that could be called from
 * anywhere floats: its paths begin with `null`.
 */
export type Place = readonly PossibleTest[]

export const TOP: Place = [{ titles: [], tags: [] }]
export const FLOATING: Place = [{ titles: [null], tags: [] }]

/** Past this many combinations, titles are given up as unknown. */
const MAX_PATHS = 2000

/** The suites and tests that a module declares. */
export class Outline {
  readonly #suites: PossibleTest[] = []
  readonly #tests: PossibleTest[] = []

  get isEmpty(): boolean {
    return this.#suites.length === 0 && this.#tests.length === 0
  }

  /** Returns the place inside the suite. */
  addSuite(place: Place, titles: readonly TitleShape[], tags: Tags): Place {
    const inside = below(place, titles, tags)
    this.#suites.push(...inside)
    return inside
  }

  addTest(place: Place, titles: readonly TitleShape[], tags: Tags): void {
    this.#tests.push(...below(place, titles, tags))
  }

  /** While every suite has a known place, a floating test is in one of them or at the top. */
  possibleTests(): PossibleTest[] {
    const homes = [...TOP, ...this.#suites]
    const areHomesKnown =
      !homes.some(floats) && homes.length * this.#tests.filter(floats).length <= MAX_PATHS
    const hasSuiteTags = homes.some(({ tags }) => tags?.length !== 0)
    return this.#tests.flatMap((test) => {
      if (!floats(test)) return [test]
      if (!areHomesKnown) return [{ titles: test.titles, tags: hasSuiteTags ? null : test.tags }]
      return homes.map((home) => ({
        titles: [...home.titles, ...test.titles.slice(1)],
        tags: joinTags(home.tags, test.tags),
      }))
    })
  }
}

function floats({ titles }: PossibleTest): boolean {
  return titles[0] === null
}

function below(place: Place, titles: readonly TitleShape[], tags: Tags): Place {
  const shapes = place.length * titles.length > MAX_PATHS ? [ANY_TITLE] : titles
  return place.flatMap((outer) =>
    shapes.map((title) => ({ titles: [...outer.titles, title], tags: joinTags(outer.tags, tags) })),
  )
}
