import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { covers, textOf } from '../model/selectors/segment.js'
import { findFile } from '../platform/paths.js'
import { RuleIndex } from '../rules/rule-index.js'
import type { Rule } from '../rules/rule.js'
import { namesError } from '../model/selectors/parse.js'
import type { PathPattern } from '../model/selectors/path-pattern.js'

const SOURCE = /\.(?:[cm]?[jt]sx?|vue|svelte)$/
const TEST_FILE = /(?:^|\/)__tests__\/.*\.[cm]?[jt]sx?$|[./_-](?:test|spec)(?:-d)?\.[cm]?[jt]sx?$/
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
export function namesAnyFile(root: string, path: PathPattern): boolean {
  const { segments } = path
  const glob = segments.findIndex((segment) => typeof segment !== 'string')
  const fixed = (glob < 0 ? segments : segments.slice(0, glob)).map(textOf).join('/')
  if (!existsSync(findFile(fixed, [root]))) return false
  if (glob < 0) return true
  const files = listFiles(root, fixed && `${fixed}/`)
  return files.some((file) => covers(segments, file.normalize().split('/')))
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
  const open = rules.filter(({ selector }) => !selector.paths.every(namesSeenFile))
  const excused = new Set<Rule>()
  if (open.length === 0) return excused

  const unseen = listFiles(root).filter(
    (path) => !seen.has(path.normalize()) && (seesAllFiles ? TEST_FILE : SOURCE).test(`/${path}`),
  )
  const index = new RuleIndex(unseen.length > 0 ? open : [])
  for (const path of unseen) {
    let text: string | undefined
    for (const group of index.forFile(path).groups) {
      for (const rule of [...group.whole, ...group.titled]) {
        if (excused.has(rule)) continue
        const isPlausible =
          !seesAllFiles ||
          !reached.has(group.path) ||
          mayHold((text ??= readSource(join(root, path))), rule)
        if (isPlausible) excused.add(rule)
      }
    }
  }
  return excused
}

function mayHold(source: string, { selector }: Rule): boolean {
  const last = selector.titles.at(-1) ?? ''
  const words = textOf(last).match(WORD) ?? []
  return source === '' || namesError(selector) || words.every((word) => source.includes(word))
}

/** Empty if it cannot be read, which spares every rule. */
function readSource(file: string): string {
  try {
    return readFileSync(file, 'utf8')
  } catch {
    return ''
  }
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
