// The rules whose test file has moved, where only one file can be meant.
import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { join, posix } from 'node:path'
import {
  cached,
  governs,
  isShared,
  ownEnding,
  groupBy,
  RuleIndex,
  textOf,
  type FileRecord,
  type Rule,
  type RunRecord,
} from '#core/commands'
import type { RuleChange } from '../../editing/change-rules.js'

/**
 * The new paths of rules whose file is gone: a file of that name in another folder, or else the one
 * that has their titles.
 */
export function movedRules(records: readonly RunRecord[]): RuleChange[] {
  const whole = records.filter(({ view }) => view.seesAllFiles)
  const files = whole.flatMap((record) => record.files)
  const unmatched = whole.flatMap(({ rules, settings }) =>
    rules.flatMap(({ rule, list, state }) =>
      list === 'rules' &&
      ['stale', 'inactive', 'dormant'].includes(state) &&
      !isShared(rule, settings)
        ? rule
        : [],
    ),
  )
  const byName = groupBy(files, ({ path }) => posix.basename(path).normalize())
  return [...groupBy(new Set(unmatched), pathOf)].flatMap(([old, rules]) => {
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

/**
 * Gives a test of whether a move is certain. A deleted file may have a namesake, whose tests its
 * rules must not take. So git must see a rename, or the new file must need the rule.
 */
export function moveChecker(
  records: readonly RunRecord[],
): (move: RuleChange, isNeeded: boolean) => boolean {
  const renamed = new Map<string, boolean>()
  const files = groupBy(
    records.flatMap((record) => record.files),
    ({ path }) => path,
  )
  return ({ rule, path = '' }, isNeeded) => {
    const old = pathOf(rule) ?? ''
    if (cached(renamed, old, () => isRenamedInGit(records[0]?.root ?? '', old, path))) return true
    const hasPass = files
      .get(path)
      ?.some(({ tests }) => tests.some((test) => ownEnding(test).status === 'passed'))
    const isTelling =
      rule.selector.titles.length > 0 || !(hasPass || posix.basename(path).startsWith('index.'))
    return isNeeded && isTelling
  }
}

function isRenamedInGit(root: string, old: string, path: string): boolean {
  const git = (...args: string[]): string =>
    spawnSync('git', args, { cwd: root, encoding: 'utf8' }).stdout?.trim() ?? ''
  const from = old.startsWith('**') ? `:(glob)${old}` : old
  const deletion = git('log', '-1', '--format=%H', '--diff-filter=D', '--', from)
  const revisions = ['HEAD', ...(deletion ? [`${deletion}^`] : [])]
  return revisions.some((revision) =>
    git('diff', '-M', '--name-status', revision, '--', from, path).startsWith('R'),
  )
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
