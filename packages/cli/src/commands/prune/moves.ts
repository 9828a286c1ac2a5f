// The rules whose test file has moved, where only one file can be meant.
import { existsSync } from 'node:fs'
import { join, posix } from 'node:path'
import {
  governs,
  groupBy,
  RuleIndex,
  textOf,
  type FileRecord,
  type Rule,
  type RunRecord,
} from '#core/commands'
import type { Change } from '../../editing/change-rules.js'

/** A file is known by its name in another folder, or under another name by the titles of its rules. */
export function movedRules(records: readonly RunRecord[]): Change[] {
  const whole = records.filter(({ view }) => view.seesAllFiles)
  const files = whole.flatMap((record) => record.files)
  const stale = whole.flatMap(({ rules }) =>
    rules.flatMap(({ rule, list, state }) => (list === 'rules' && state === 'stale' ? rule : [])),
  )
  const byName = groupBy(files, ({ path }) => posix.basename(path).normalize())
  return [...groupBy(new Set(stale), pathOf)].flatMap(([old, rules]) => {
    if (old === undefined || existsSync(join(whole[0]?.root ?? '', old))) return []
    const namesakes = byName.get(posix.basename(old))
    // A bare name matches in any folder, so with a file of that name it is the titles that are stale.
    if (old.startsWith('**') && namesakes) return []
    const titled = rules.filter(({ selector }) => selector.titles.length > 0)
    const index = new RuleIndex(titled)
    const held = (file: FileRecord): Set<Rule> => {
      const own = index.forFile(old)
      return new Set(file.tests.flatMap(({ titles }) => own.hits(titles).map(({ rule }) => rule)))
    }
    const candidates = (namesakes ?? files)
      .filter(({ projectRoot }) => governs(rules[0]?.folder, projectRoot))
      .filter((file) => (titled.length > 0 ? held(file).size > 0 : namesakes))
    const [path, rival] = new Set(candidates.map((file) => file.path))
    if (path === undefined || rival !== undefined) return []
    const found = new Set(candidates.flatMap((file) => [...held(file)]))
    return rules
      .filter((rule) => found.has(rule) || !titled.includes(rule))
      .map((rule) => ({ rule, path }))
  })
}

/** The one file that a rule names, if it has no wildcard. */
function pathOf({ selector: { paths } }: Rule): string | undefined {
  const [only, other] = paths
  if (!only || other || only.folderOnly) return undefined
  const isPlain = only.segments.every(
    (segment, at) => typeof segment === 'string' || (at === 0 && segment === null),
  )
  return isPlain ? only.segments.map(textOf).join('/') : undefined
}
