// What a rule that matches nothing may have been meant for.
import { posix } from 'node:path'
import { meantKey } from '../config/formats/sections.js'
import { normalizeAll } from '../model/description.js'
import { exactTitles } from '../model/possible-test.js'
import { namesError, type Selector } from '../model/selectors/parse.js'
import { printSelector, printTitle } from '../model/selectors/print.js'
import { covers, DEEP, matchesPieces, textOf } from '../model/selectors/segment.js'
import { cached, groupBy } from '../platform/collections.js'
import { printable } from '../platform/printable.js'
import { governs } from '../rules/active-rules.js'
import { ruleText, type Rule } from '../rules/rule.js'
import { positionTitle } from '../run/positions.js'
import type { FileRecord, TestRecord } from '../run/record.js'
import { alternativesOf, levelsFor, slipFor, wildcardFor } from './misspellings.js'

/** A file, or a suite or test in it. */
export interface Candidate {
  readonly file: FileRecord
  readonly titles: readonly string[]
  /** The tests at or below it, if the file was loaded. */
  readonly tests: readonly TestRecord[]
}

export interface NearMiss {
  /** What to write in the rule's place. */
  readonly text: string
  readonly targets: readonly Candidate[]
}

/** Searches that try many titles stop after this many tries in all, so that a run stays quick. */
const MOST_TRIES = 300_000
const MOST_READINGS = 10

/** Finds the file or test that a stale rule was likely meant for, among the files of one run. */
export class NearMisses {
  private readonly targets = new Map<FileRecord, Candidate[]>()
  private byName: Map<string, FileRecord[]> | undefined
  private byTitle: Map<string, Candidate[]> | undefined
  private byStem: Map<string, string[]> | undefined

  constructor(
    private readonly files: readonly FileRecord[],
    private triesLeft: number = MOST_TRIES,
  ) {}

  /** Whether the tries are used up. From then on, a rule for which `of` finds nothing may be a slip. */
  get isSpent(): boolean {
    return this.triesLeft <= 0
  }

  of(rule: Rule): NearMiss | undefined {
    const { selector, folder } = rule
    const key = rule.keyPath || rule.effect !== 'include' ? undefined : meantKey(selector.text)
    if (key) return { text: selector.text.replace(/^[^:]*:/, `${key}:`), targets: [] }
    // Another error of the same file is another fault, and no slip of the pen.
    if (namesError(selector) && this.filesMatching(selector).length > 0) return undefined
    const written = selector.titles.filter((title) => title !== DEEP).map(textOf)
    const readings =
      written.length === 0
        ? [[]]
        : alternativesOf(written.at(-1) ?? '').map((last) => written.with(-1, last))
    const all = selector.position
      ? [this.atLine(selector)]
      : readings.slice(0, MOST_READINGS).map((titles) => this.byText(selector, titles, folder))
    const texts = all.flatMap((found) => {
      const [first] = found?.targets ?? []
      if (!found || !first) return []
      const fromRoot = found.path ?? first.file.path
      const path = printSelector(folder ? posix.relative(folder, fromRoot) : fromRoot)
      const levels = first.titles.map((title, depth) =>
        printable(found.levels?.[depth] ?? printTitle(title)),
      )
      return ruleText({ ...rule, selector: { ...selector, text: [path, ...levels].join(' > ') } })
    })
    if (texts.length === 0) return undefined
    return { text: texts.join(' and '), targets: all.flatMap((found) => found?.targets ?? []) }
  }

  private atLine({ position }: Selector): Found | undefined {
    if (!position) return undefined
    const alias = positionTitle(position)
    const isPointedAt = ({ aliases }: TestRecord): boolean =>
      aliases?.some(([title]) => title === alias) === true
    const targets = this.filesMatching(position)
      .flatMap((file) => this.targetsIn(file))
      .filter(({ tests }) => tests.length > 0 && tests.every(isPointedAt))
    // Of a suite and its only test, the test.
    const count = targets[0]?.tests.length
    return { targets: targets.filter(({ tests }) => tests.length === count).toReversed() }
  }

  private byText(
    selector: Selector,
    written: readonly string[],
    folder: string | undefined,
  ): Found | undefined {
    const isOwn = ({ projectRoot }: FileRecord): boolean => governs(folder, projectRoot)
    const reached = this.filesMatching(selector).filter(isOwn)
    const moved = reached.length > 0 ? [] : this.movedTo(selector).filter(({ file }) => isOwn(file))
    // Of several places with that name, such as `index.test.js`, none is the likely one.
    const isOnePlace = new Set(moved.map(({ path }) => path)).size === 1
    const files = reached.length > 0 ? reached : moved.map(({ file }) => file)
    if (written.length === 0) {
      const targets = moved.map(({ file }) => ({ file, titles: [], tests: file.tests }))
      return isOnePlace ? { targets, path: moved[0]?.path } : undefined
    }
    const titled = this.withTitles(written).filter(({ file }) => isOwn(file))
    const exact = titled.filter(({ file }) => files.includes(file))
    if (exact.length > 0) return { targets: exact }
    // A moved file whose tests are unknown may well hold it.
    const unread = files.find(
      ({ isCollected, possible }) => isOnePlace && !isCollected && !possible,
    )
    if (unread) return { targets: [{ file: unread, titles: written, tests: [] }] }
    if (files.length > 0) return this.withSimilarTitles(written, files)
    // A renamed file is known by its titles, if they are in no other.
    return new Set(titled.map(({ file }) => file.path)).size === 1 ? { targets: titled } : undefined
  }

  /** The same words, split into other levels, or with suites left out. */
  private withTitles(written: readonly string[]): Candidate[] {
    this.byTitle ??= groupBy(
      this.files.flatMap((file) => this.targetsIn(file)),
      ({ titles }) => lastWord(titles),
    )
    const joined = written.join(' ')
    const alike = this.byTitle.get(lastWord(written)) ?? []
    return this.withinBudget(alike, 0.1).filter(
      ({ titles }) =>
        titles.some((_, from) => titles.slice(from).join(' ') === joined) ||
        (titles.at(-1) === written.at(-1) && written.every((title) => titles.includes(title))),
    )
  }

  /** The rows of a table, the matches of a regular expression, or a slip of the pen. */
  private withSimilarTitles(
    written: readonly string[],
    files: readonly FileRecord[],
  ): Found | undefined {
    const patterns = written.map((title) => wildcardFor(title) ?? title)
    if (!/[^*\s]/.test(patterns.join(''))) return undefined
    const all = this.withinBudget(files).flatMap((file) => this.withinBudget(this.targetsIn(file)))
    for (const allowsSlips of [false, true]) {
      const levelsOf = ({ titles }: Candidate): Found['levels'] =>
        levelsFor(patterns, titles, allowsSlips)
      const targets = all.filter(levelsOf)
      if (targets[0]) return { targets, levels: levelsOf(targets[0]) }
    }
    return undefined
  }

  /** The files under that name in another place, or under one that differs a little, with that place. */
  private movedTo({ paths }: Selector): { file: FileRecord; path: string }[] {
    const written = textOf(paths[0]?.segments.at(-1) ?? DEEP)
    const names = this.names()
    const stemOf = (name: string): string => name.replace(/(?:\.(?:test|spec))?\.\w+$/, '.')
    this.byStem ??= groupBy(names.keys(), stemOf)
    const pieces = wildcardFor(written)?.split(/\*+/)
    let name = names.has(written) ? written : this.byStem.get(stemOf(written))?.[0]
    if (name === undefined) {
      const all = this.withinBudget(this.isSpent ? [] : [...names.keys()])
      name = pieces ? all.find((each) => matchesPieces(pieces, each)) : slipFor(written, all)
    }
    return (names.get(name ?? '') ?? []).map((file) => {
      const path = `/${file.path}/`.normalize()
      return { file, path: path.slice(1, path.lastIndexOf(`/${name}/`) + 1) + name }
    })
  }

  private filesMatching({ paths }: Pick<Selector, 'paths'>): FileRecord[] {
    return paths.flatMap(({ segments }) => {
      const name = segments.findLast((segment) => typeof segment === 'string')
      const files = name === undefined ? this.files : (this.names().get(name) ?? [])
      return this.withinBudget(files, 0.1).filter(({ path }) =>
        covers(segments, path.normalize().split('/')),
      )
    })
  }

  /** The files by each name in their paths. */
  private names(): Map<string, FileRecord[]> {
    if (!this.byName) {
      this.byName = new Map()
      for (const file of this.files) {
        for (const name of file.path.normalize().split('/'))
          cached(this.byName, name, () => []).push(file)
      }
    }
    return this.byName
  }

  /** Each suite and test of a file, the outer ones first. */
  private targetsIn(file: FileRecord): Candidate[] {
    return cached(this.targets, file, () => {
      const leaves = file.isCollected
        ? file.tests.map((test) => ({ titles: test.titles, tests: [test] }))
        : (file.possible ?? []).map((test) => ({ titles: exactTitles(test) ?? [], tests: [] }))
      const nodes = leaves.flatMap(({ titles, tests }) =>
        titles.map((_, depth) => ({ titles: normalizeAll(titles.slice(0, depth + 1)), tests })),
      )
      return [...groupBy(nodes, ({ titles }) => titles.join('\0')).values()].map((group) => ({
        file,
        titles: group[0].titles,
        tests: group.flatMap(({ tests }) => tests),
      }))
    })
  }

  /** The items, or none once the tries are used up. */
  private withinBudget<T>(items: readonly T[], cost: number = 1): readonly T[] {
    if (items.length <= 8) return items
    this.triesLeft -= items.length * cost
    return this.triesLeft > 0 ? items : []
  }
}

interface Found {
  readonly targets: readonly Candidate[]
  /** In place of the first target's path, and of some of its titles. */
  readonly path?: string
  readonly levels?: readonly (string | undefined)[]
}

function lastWord(titles: readonly string[]): string {
  return titles.at(-1)?.split(' ').at(-1) ?? ''
}
