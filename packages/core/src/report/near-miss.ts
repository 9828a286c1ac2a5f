// What a rule that matches nothing may have been meant for.
import { posix } from 'node:path'
import { meantKey } from '../config/formats/sections.js'
import { normalizeAll } from '../model/description.js'
import { exactTitles } from '../model/possible-test.js'
import { namesError, type Selector } from '../model/selectors/parse.js'
import { printSelector } from '../model/selectors/print.js'
import { covers, DEEP, matchesPieces, textOf } from '../model/selectors/segment.js'
import { groupBy } from '../platform/collections.js'
import { printable } from '../platform/printable.js'
import { ruleText, type Rule } from '../rules/rule.js'
import { positionTitle } from '../run/positions.js'
import type { FileRecord, TestRecord } from '../run/record.js'
import { slipFor, wildcardFor } from './misspellings.js'

/** A file, or a suite or test in it. */
export interface Target {
  readonly file: FileRecord
  readonly titles: readonly string[]
  /** The tests at or below it, if the file was loaded. */
  readonly tests: readonly TestRecord[]
}

export interface NearMiss {
  /** What to write in the rule's place. */
  readonly text: string
  readonly targets: readonly Target[]
}

/** Searches that try every title stop after this many tries in all, so that long lists stay quick. */
const MOST_TRIES = 300_000

export class NearMisses {
  private readonly targets = new Map<FileRecord, Target[]>()
  private byName: Map<string, FileRecord[]> | undefined
  private byTitle: Map<string, Target[]> | undefined
  private triesLeft = MOST_TRIES

  constructor(private readonly files: readonly FileRecord[]) {}

  of(rule: Rule): NearMiss | undefined {
    const { selector, folder } = rule
    const key = rule.keyPath || rule.effect !== 'include' ? undefined : meantKey(selector.text)
    if (key) return { text: selector.text.replace(/^[^:]*:/, `${key}:`), targets: [] }
    // Another error of the same file is another fault, and no slip of the pen.
    if (namesError(selector) && this.reached(selector).length > 0) return undefined
    const found = selector.position ? this.atLine(selector) : this.byText(selector)
    const [first] = found?.targets ?? []
    if (!found || !first) return undefined
    const path = posix.relative(folder ?? '', found.path ?? first.file.path)
    const named = printSelector(path, found.last ? first.titles.slice(0, -1) : first.titles)
    const text = found.last ? `${named} > ${printable(found.last)}` : named
    return { text: ruleText({ ...rule, selector: { ...selector, text } }), targets: found.targets }
  }

  private atLine({ position }: Selector): Found | undefined {
    if (!position) return undefined
    const alias = positionTitle(position)
    const isPointedAt = ({ aliases }: TestRecord): boolean =>
      aliases?.some(([title]) => title === alias) === true
    const targets = this.reached(position)
      .flatMap((file) => this.targetsIn(file))
      .filter(({ tests }) => tests.length > 0 && tests.every(isPointedAt))
    // Of a suite and its only test, the test.
    const count = targets[0]?.tests.length
    return { targets: targets.filter(({ tests }) => tests.length === count).toReversed() }
  }

  private byText(selector: Selector): Found | undefined {
    const reached = this.reached(selector)
    const written = selector.titles.filter((title) => title !== DEEP).map(textOf)
    const moved = reached.length > 0 ? undefined : this.movedTo(selector)
    if (written.length === 0) return moved
    const files = moved?.targets.map(({ file }) => file) ?? reached
    const exact = this.withTitles(written).filter(({ file }) => files.includes(file))
    if (exact.length > 0) return { targets: exact }
    // A moved file whose tests are unknown may well hold it.
    const unread = files.find(({ isCollected, possible }) => moved && !isCollected && !possible)
    if (unread) return { targets: [{ file: unread, titles: written, tests: [] }] }
    if (files.length > 0) return this.like(written, files)
    // A renamed file is known by its titles, if they are in no other.
    const elsewhere = this.withTitles(written)
    return new Set(elsewhere.map(({ file }) => file.path)).size === 1
      ? { targets: elsewhere }
      : undefined
  }

  /** The same words, split into other levels, or with suites left out. */
  private withTitles(written: readonly string[]): Target[] {
    this.byTitle ??= groupBy(
      this.files.flatMap((file) => this.targetsIn(file)),
      ({ titles }) => lastWord(titles),
    )
    const joined = written.join(' ')
    const alike = this.byTitle.get(lastWord(written)) ?? []
    return this.tried(alike, 0.1).filter(
      ({ titles }) =>
        titles.some((_, from) => titles.slice(from).join(' ') === joined) ||
        (titles.at(-1) === written.at(-1) && written.every((title) => titles.includes(title))),
    )
  }

  /** The rows of a table, the matches of a regular expression, or a slip of the pen. */
  private like(written: readonly string[], files: readonly FileRecord[]): Found {
    const title = written.at(-1) ?? ''
    const targets = this.tried(files).flatMap((file) => this.tried(this.targetsIn(file)))
    const lastOf = ({ titles }: Target): string => titles.at(-1) ?? ''
    const last = wildcardFor(title)
    if (last !== undefined && /[^*\s]/.test(last)) {
      const pieces = last.split(/\*+/)
      const rows = targets.filter((target) => matchesPieces(pieces, lastOf(target)))
      if (rows.length > 0) return { targets: rows, last }
      return { targets: targets.filter(({ titles }) => matchesPieces(pieces, titles.join(' '))) }
    }
    const meant = slipFor(title, targets.map(lastOf))
    return { targets: targets.filter((target) => lastOf(target) === meant) }
  }

  /** A file or folder of the same name in another place, or one whose name differs a little. */
  private movedTo({ paths }: Selector): Found | undefined {
    const written = textOf(paths[0]?.segments.at(-1) ?? DEEP)
    const names = this.names()
    const stemOf = (name: string): string => name.replace(/(?:\.(?:test|spec))?\.\w+$/, '')
    const pieces = wildcardFor(written)?.split(/\*+/)
    const all = names.has(written) ? [written] : this.tried([...names.keys()])
    const name =
      all.find(
        (each) => stemOf(each) === stemOf(written) && each.includes('.') === written.includes('.'),
      ) ?? (pieces ? all.find((each) => matchesPieces(pieces, each)) : slipFor(written, all))
    const files = names.get(name ?? '') ?? []
    const upTo = ({ path }: FileRecord): string =>
      `${path}/`.normalize().slice(0, `/${path}/`.normalize().lastIndexOf(`/${name}/`)) + name
    const [first] = files
    if (!first) return undefined
    const targets = files.map((file) => ({ file, titles: [], tests: file.tests }))
    return { targets, path: upTo(first) }
  }

  private reached({ paths }: Pick<Selector, 'paths'>): FileRecord[] {
    return paths.flatMap(({ segments }) => {
      const name = segments.findLast((segment) => typeof segment === 'string')
      const files = name === undefined ? this.files : (this.names().get(name) ?? [])
      return this.tried(files, 0.1).filter(({ path }) =>
        covers(segments, path.normalize().split('/')),
      )
    })
  }

  /** The files by each name in their paths. */
  private names(): Map<string, FileRecord[]> {
    if (!this.byName) {
      const pairs = this.files.flatMap((file) =>
        file.path
          .normalize()
          .split('/')
          .map((name) => ({ name, file })),
      )
      const groups = [...groupBy(pairs, ({ name }) => name)]
      this.byName = new Map(groups.map(([name, group]) => [name, group.map(({ file }) => file)]))
    }
    return this.byName
  }

  /** Each suite and test of a file, the outer ones first. */
  private targetsIn(file: FileRecord): Target[] {
    let targets = this.targets.get(file)
    if (!targets) {
      const leaves = file.isCollected
        ? file.tests.map((test) => ({ titles: test.titles, tests: [test] }))
        : (file.possible ?? []).map((test) => ({ titles: exactTitles(test) ?? [], tests: [] }))
      const nodes = leaves.flatMap(({ titles, tests }) =>
        titles.map((_, depth) => ({ titles: normalizeAll(titles.slice(0, depth + 1)), tests })),
      )
      targets = [...groupBy(nodes, ({ titles }) => titles.join('\0')).values()].map((group) => ({
        file,
        titles: group[0]?.titles ?? [],
        tests: group.flatMap(({ tests }) => tests),
      }))
      this.targets.set(file, targets)
    }
    return targets
  }

  /** The items, or none once the tries are used up. */
  private tried<T>(items: readonly T[], cost: number = 1): readonly T[] {
    if (items.length <= 8) return items
    this.triesLeft -= items.length * cost
    return this.triesLeft > 0 ? items : []
  }
}

interface Found {
  readonly targets: readonly Target[]
  /** In place of the first target's path, and of its last title. */
  readonly path?: string
  readonly last?: string
}

function lastWord(titles: readonly string[]): string {
  return titles.at(-1)?.split(' ').at(-1) ?? ''
}
