import type { PossibleTest, TitleShape } from '#core'
import { joinTags, type Tags } from './tags-option.js'
import { ANY_TITLE } from '../syntax/strings.js'

/** The suites that code may run in, each as its titles and tags from the top of the file. */
export type SuitePaths = readonly PossibleTest[]

export const TOP_LEVEL: SuitePaths = [{ titles: [], tags: [] }]
/** For code in a function, which could be called from anywhere. */
export const ANY_SUITE: SuitePaths = [{ titles: [null], tags: [] }]

/** Past this many combinations, titles count as unknown. */
const MAX_PATHS = 2000

/** The suites and tests that a module declares. */
export class DeclaredTests {
  readonly #suites: PossibleTest[] = []
  readonly #tests: PossibleTest[] = []

  get isEmpty(): boolean {
    return this.#suites.length === 0 && this.#tests.length === 0
  }

  /** Adds a suite under each of `paths`, and returns the paths for the suite's body. */
  addSuite(paths: SuitePaths, titles: readonly TitleShape[], tags: Tags): SuitePaths {
    const inside = appendTitles(paths, titles, tags)
    this.#suites.push(...inside)
    return inside
  }

  addTest(paths: SuitePaths, titles: readonly TitleShape[], tags: Tags): void {
    this.#tests.push(...appendTitles(paths, titles, tags))
  }

  /** Every test that the module may declare. One in `ANY_SUITE` is listed under each suite. */
  possibleTests(): PossibleTest[] {
    const parents = [...TOP_LEVEL, ...this.#suites]
    const areParentsKnown =
      !parents.some(inAnySuite) &&
      parents.length * this.#tests.filter(inAnySuite).length <= MAX_PATHS
    const hasSuiteTags = parents.some(({ tags }) => tags?.length !== 0)
    return this.#tests.flatMap((test) => {
      if (!inAnySuite(test)) return [test]
      if (!areParentsKnown) return [{ titles: test.titles, tags: hasSuiteTags ? null : test.tags }]
      return parents.map((parent) => ({
        titles: [...parent.titles, ...test.titles.slice(1)],
        tags: joinTags(parent.tags, test.tags),
      }))
    })
  }
}

function inAnySuite({ titles }: PossibleTest): boolean {
  return titles[0] === null
}

function appendTitles(paths: SuitePaths, titles: readonly TitleShape[], tags: Tags): SuitePaths {
  const shapes = paths.length * titles.length > MAX_PATHS ? [ANY_TITLE] : titles
  return paths.flatMap((outer) =>
    shapes.map((title) => ({ titles: [...outer.titles, title], tags: joinTags(outer.tags, tags) })),
  )
}
