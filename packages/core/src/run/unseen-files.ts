// Looks at the files that the runner did not offer, so that a rule for one is not called stale.
import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { covers, textOf } from '../model/selectors/segment.js'
import { cached } from '../platform/collections.js'
import { findFile } from '../platform/paths.js'
import { readIfPossible } from '../platform/text.js'
import { RuleIndex, type PathGroup } from '../rules/rule-index.js'
import type { Rule } from '../rules/rule.js'
import { namesError } from '../model/selectors/parse.js'
import type { PathPattern } from '../model/selectors/path-pattern.js'

const SOURCE = /\.(?:[cm]?[jt]sx?|vue|svelte)$/
const TEST_FILE = /(?:^|\/)__tests__\/.*\.[cm]?[jt]sx?$|[./_-](?:test|spec)(?:-d)?\.[cm]?[jt]sx?$/
const DECLARES = /\b(?:test|it|describe)\b[.\w]*\(/
/** A title may be computed, or escaped in the source, so only such a word of it is looked for. */
const WORD = /[A-Za-z]{3,}/g

interface Seen {
  readonly root: string
  /** Of the files that the runner offered. */
  readonly paths: readonly string[]
  /** The patterns that match one of `paths`. */
  readonly reached: ReadonlySet<PathPattern>
  readonly seesAllFiles: boolean
}

/** Whether the pattern matches any file or folder at all, be it a test or not. */
export function namesAnyFile(
  root: string,
  path: PathPattern,
  listings: Map<string, string[][]>,
): boolean {
  const { segments } = path
  const glob = segments.findIndex((segment) => typeof segment !== 'string')
  const fixed = (glob < 0 ? segments : segments.slice(0, glob)).map(textOf).join('/')
  if (!existsSync(findFile(fixed, [root]))) return false
  if (glob < 0) return true
  const files = cached(listings, fixed, () =>
    listFiles(root, fixed && `${fixed}/`).map((file) => file.normalize().split('/')),
  )
  return files.some((names) => covers(segments, names))
}

/**
 * The rules that may be meant for a file that the runner did not offer: one that a path argument
 * left aside, or, in a half-migrated suite with one rule file, one of the other runner's.
 */
export function mayServeUnseenFiles(
  rules: readonly Rule[],
  { root, paths, reached, seesAllFiles }: Seen,
): Set<Rule> {
  const seen = new Set(paths.map((path) => path.normalize()))
  const namesSeenFile = ({ segments }: PathPattern): boolean =>
    segments.every((segment) => typeof segment === 'string') && seen.has(segments.join('/'))
  const answers = new Map<PathPattern, boolean>()
  const open = rules.filter(
    ({ selector }) =>
      !selector.paths.every((path) => cached(answers, path, () => namesSeenFile(path))),
  )
  const excused = new Set<Rule>()
  if (open.length === 0) return excused

  const unseen = listFiles(root).filter((path) => !seen.has(path.normalize()) && SOURCE.test(path))
  const index = new RuleIndex(unseen.length > 0 ? open : [])
  const waiting = new Map<PathGroup, Rule[]>()
  for (const path of unseen) {
    let text: string | undefined
    // Empty if it cannot be read, which spares every rule.
    const source = (): string => (text ??= readIfPossible(join(root, path)) ?? '')
    const isTestFile = TEST_FILE.test(`/${path}`)
    for (const group of index.forFile(path).groups) {
      const isReached = reached.has(group.path)
      // A file with another name counts only for a rule that names it, as `test/api.js` may be.
      if (seesAllFiles && !isTestFile && (isReached || !DECLARES.test(source()))) continue
      const isSure = !seesAllFiles || (isTestFile && !isReached)
      const left = (waiting.get(group) ?? [...group.whole, ...group.titled]).filter((rule) => {
        const isPlausible = isSure || mayHold(source(), rule)
        if (isPlausible) excused.add(rule)
        return !isPlausible
      })
      waiting.set(group, left)
    }
  }
  return excused
}

function mayHold(source: string, { selector }: Rule): boolean {
  const last = selector.titles.at(-1) ?? ''
  const words = textOf(last).match(WORD) ?? []
  return source === '' || namesError(selector) || words.every((word) => source.includes(word))
}

function listFiles(root: string, prefix: string = ''): string[] {
  try {
    return readdirSync(join(root, prefix), { withFileTypes: true }).flatMap((entry) => {
      if (!entry.isDirectory()) return prefix + entry.name
      return entry.name === 'node_modules' || entry.name.startsWith('.')
        ? []
        : listFiles(root, `${prefix}${entry.name}/`)
    })
  } catch {
    // No runner finds tests in a folder that cannot be listed.
    return []
  }
}
