import { normalizeAll } from '../model/description.js'
import type { PathPattern } from '../model/selectors/path-pattern.js'
import { SegmentTrie } from '../model/selectors/segment-trie.js'
import { DEEP, reaches } from '../model/selectors/segment.js'
import {
  judge,
  mostSpecific,
  RANK,
  standingExclusions,
  type Hit,
  type Verdict,
} from './precedence.js'
import type { Rule } from './rule.js'

/** The rules that share one path pattern. */
export class PathGroup {
  /** Those that name no title. */
  readonly whole: Rule[] = []
  readonly titled: Rule[] = []
  readonly titledInclusions: Rule[] = []
  private trie: SegmentTrie<Rule> | undefined

  constructor(readonly path: PathPattern) {}

  add(rule: Rule): void {
    if (rule.selector.titles.length === 0) this.whole.push(rule)
    else {
      this.titled.push(rule)
      if (rule.effect === 'include') this.titledInclusions.push(rule)
    }
  }

  /** Built on first use, so rules for files that are never loaded cost nothing more. */
  get titles(): SegmentTrie<Rule> {
    if (!this.trie) {
      this.trie = new SegmentTrie()
      for (const rule of this.titled) this.trie.add(rule.selector.titles, rule)
    }
    return this.trie
  }
}

/** Rules indexed by path and then by title, so that a verdict costs no pass over all of them. */
export class RuleIndex {
  private readonly trie = new SegmentTrie<PathGroup>()

  constructor(rules: Iterable<Rule>) {
    const groups = new Map<PathPattern, PathGroup>()
    for (const rule of rules) {
      for (const path of rule.selector.paths) {
        let group = groups.get(path)
        if (!group) {
          groups.set(path, (group = new PathGroup(path)))
          this.trie.add(path.segments, group)
        }
        group.add(rule)
      }
    }
  }

  forFile(path: string): FileRules {
    const groups: PathGroup[] = []
    const hits: Hit[] = []
    for (const { values, exact, around } of this.trie.match(path.normalize().split('/'))) {
      for (const group of values) {
        const { segments, folderOnly } = group.path
        if (folderOnly && !around) continue
        const namesFile = exact && !folderOnly && typeof segments.at(-1) === 'string'
        const rank = namesFile ? RANK.file : RANK.folder
        groups.push(group)
        for (const rule of group.whole) hits.push({ rule, path: group.path, rank })
      }
    }
    return new FileRules(groups, hits)
  }
}

/** Whether the rule's last title, if it has any, is free of wildcards. */
function endsInName({ selector }: Rule): boolean {
  return typeof selector.titles.at(-1) !== 'object'
}

/** The rules that can touch one file. */
export class FileRules {
  /** The groups that hold rules with titles. */
  readonly titledGroups: readonly PathGroup[]

  constructor(
    readonly groups: readonly PathGroup[],
    /** The rules that match the whole file. */
    readonly wholeHits: readonly Hit[],
  ) {
    this.titledGroups = groups.filter((group) => group.titled.length > 0)
  }

  /** Every rule that matches the test, or the suite, with these titles. */
  hits(titles: readonly string[], kind: 'test' | 'suite' = 'test'): readonly Hit[] {
    if (this.titledGroups.length === 0 || titles.length === 0) return this.wholeHits
    const names = normalizeAll(titles)
    let hits: Hit[] | undefined
    for (const group of this.titledGroups) {
      for (const { values, exact } of group.titles.match(names)) {
        hits ??= [...this.wholeHits]
        for (const rule of values) {
          const namesTest = exact && kind === 'test' && endsInName(rule)
          hits.push({ rule, path: group.path, rank: namesTest ? RANK.test : RANK.suite })
        }
      }
    }
    return hits ?? this.wholeHits
  }

  /** The inclusions with titles that could match a test in this suite; with no titles, in the file. */
  inclusionsWithin(titles: readonly string[]): Rule[] {
    const names = normalizeAll(titles)
    return this.titledGroups.flatMap(({ titledInclusions }) =>
      names.length === 0
        ? titledInclusions
        : titledInclusions.filter(({ selector }) => reaches(selector.titles, names)),
    )
  }

  /**
   * The verdict on a suite, or with no titles on the file, before its tests are known.
   * A rule whose last title has a wildcard rules out no whole, since that would hide its errors.
   */
  verdictWithin(titles: readonly string[]): Verdict {
    const hits = this.hits(titles, 'suite')
    const standing = standingExclusions(hits)
    if (standing.length === 0) {
      const mayChange = this.titledGroups.some(
        (group) => group.titled.length > group.titledInclusions.length,
      )
      return mayChange ? { runs: 'undecided' } : judge(hits)
    }
    // One that matches the suite has been weighed, unless it can name a test below, at a higher rank.
    const matching = new Set(hits.map(({ rule }) => rule))
    const names = normalizeAll(titles)
    const isException = (rule: Rule): boolean =>
      reaches(rule.selector.titles, names) &&
      (!matching.has(rule) || (rule.selector.titles.includes(DEEP) && endsInName(rule)))
    const mayBeUndone = ({ layer }: Rule): boolean =>
      this.titledGroups.some(({ titledInclusions }) =>
        titledInclusions.some((rule) => rule.layer >= layer && isException(rule)),
      )
    const final = standing.filter(({ rule }) => endsInName(rule) && !mayBeUndone(rule))
    const decider = mostSpecific(final)
    if (decider) return { runs: 'no', rule: decider.rule }
    return { runs: 'undecided', rule: mostSpecific(standing)?.rule }
  }
}
