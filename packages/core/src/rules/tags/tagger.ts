import type { Hit } from '../precedence.js'
import { RuleIndex, type FileRules } from '../rule-index.js'
import type { Rule } from '../rule.js'
import { exactTitles } from '../../model/possible-test.js'
import type { PossibleTest } from '../../model/scanner.js'
import { docblockTags, titleTags, type DocblockTags } from './written-tags.js'

/** Joins the tags of every source. */
export class Tagger {
  private readonly index: RuleIndex

  /** `assigned` holds the selectors of `assignTags`, each with its tag. */
  constructor(private readonly assigned: ReadonlyMap<Rule, string>) {
    this.index = new RuleIndex(assigned.keys())
  }

  /** The tags of one file. Without its `source`, it may have any tag. */
  forFile(path: string, source: string | undefined): FileTags {
    const docblock = source === undefined ? { tags: [], mayHaveMore: true } : docblockTags(source)
    return new FileTags(docblock, this.index.forFile(path), this.assigned)
  }
}

/** An expression reads `@slow` as `slow`, so a runner's tag that is spelled so must be read alike. */
function plainTag(tag: string): string {
  return tag.replace(/^@/, '').normalize()
}

export class FileTags {
  /** The tags that every test in the file has. */
  readonly common: readonly string[]

  constructor(
    private readonly docblock: DocblockTags,
    private readonly rules: FileRules,
    private readonly assigned: ReadonlyMap<Rule, string>,
  ) {
    this.common = [...new Set([...docblock.tags, ...this.tagsOf(rules.wholeHits)])]
  }

  /** The tags of a suite or test, given those of its parent and the runner's own. */
  of(
    titles: readonly string[],
    inherited: readonly string[],
    own: readonly string[] = [],
  ): readonly string[] {
    const added = [
      ...titleTags(titles.at(-1) ?? ''),
      ...own.map(plainTag),
      ...this.tagsOf(this.rules.hits(titles)),
    ]
    return added.length === 0 ? inherited : [...new Set([...inherited, ...added])]
  }

  /** What the scan can tell of a test's tags. */
  ofPossible(test: PossibleTest): { tags: readonly string[]; mayHaveMore: boolean } {
    const titles = exactTitles(test)
    const own = (test.tags ?? []).map(plainTag)
    if (!titles) return { tags: [...this.common, ...own], mayHaveMore: true }
    return {
      tags: this.of(titles, [...this.common, ...titles.flatMap(titleTags)], own),
      mayHaveMore: test.tags === null || this.docblock.mayHaveMore,
    }
  }

  private tagsOf(hits: readonly Hit[]): string[] {
    return hits.flatMap(({ rule }) => this.assigned.get(rule) ?? [])
  }
}
