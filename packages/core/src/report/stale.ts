import { normalizeAll } from '../model/description.js'
import { relativePath } from '../platform/paths.js'
import type { ActiveRules } from '../rules/active-rules.js'
import type { FileRules, PathGroup } from '../rules/rule-index.js'
import type { Rule } from '../rules/rule.js'
import { brokenSuites, type FileAccount } from '../run/account.js'
import type { Policy } from '../run/policy.js'
import { exactTitles, mayMatch } from '../model/possible-test.js'
import { namesError } from '../model/selectors/parse.js'
import type { PathPattern } from '../model/selectors/path-pattern.js'
import { DEEP, reaches } from '../model/selectors/segment.js'
import { mayServeUnseenFiles } from './unseen-files.js'

/**
 * The rules that matched nothing, although this run would have seen a match. Any doubt spares a
 * rule, because `strict` fails on these and `check --fix` deletes them.
 */
export function staleRules(
  list: ActiveRules,
  files: readonly FileAccount[],
  policy: Policy,
): Rule[] {
  if (list.all.length === 0) return []
  const spared = new Set<Rule>()
  const reached = new Set<PathPattern>()
  const unread = new Set<PathGroup>()
  for (const file of files) {
    const rules = list.forFile(file.description)
    for (const { path } of rules.groups) reached.add(path)
    for (const { rule } of rules.wholeHits) spared.add(rule)
    if (rules.titledGroups.every(({ titled }) => titled.every((rule) => spared.has(rule)))) continue
    if (file.entries) spareByEntries(file, rules, spared)
    else if (file.possible) spareByScan(file, rules, spared)
    else for (const group of rules.titledGroups) unread.add(group)
  }
  for (const { titled } of unread) for (const rule of titled) spared.add(rule)

  const { seesAllFiles, runnerRoot } = policy.context
  const runnerFolders = normalizeAll(
    relativePath(policy.settings.root, runnerRoot).split('/').filter(Boolean),
  )
  const isInView = (path: PathPattern): boolean =>
    reached.has(path) ||
    (seesAllFiles && path.segments[0] !== '..' && reaches(path.segments, runnerFolders))
  const suspects = list
    .applied()
    .filter((rule) => !spared.has(rule) && rule.selector.paths.every(isInView))
  // A selection is meant for this run, so what another runner's files hold does not excuse it.
  if (suspects.length === 0 || (seesAllFiles && list === policy.selection)) return suspects
  const excused = mayServeUnseenFiles(suspects, { files, reached, policy })
  return suspects.filter((rule) => !excused.has(rule))
}

function spareByEntries(file: FileAccount, rules: FileRules, spared: Set<Rule>): void {
  for (const { description } of file.entries ?? []) {
    for (const { rule } of rules.hits(description.titles)) spared.add(rule)
  }
  for (const suite of brokenSuites(file).map(normalizeAll)) {
    for (const rule of rules.titledGroups.flatMap(({ titled }) => titled)) {
      const { titles } = rule.selector
      // A rule for an error of this very suite has had its chance. Any other may name what is hidden.
      const isForThisLevel =
        namesError(rule.selector) && titles.length === suite.length + 1 && !titles.includes(DEEP)
      if (!isForThisLevel && reaches(titles, suite)) spared.add(rule)
    }
  }
}

function spareByScan({ possible = [] }: FileAccount, rules: FileRules, spared: Set<Rule>): void {
  const vague = possible.filter((test) => {
    const titles = exactTitles(test)
    for (const { rule } of titles ? rules.hits(titles) : []) spared.add(rule)
    return !titles
  })
  for (const { titled } of rules.titledGroups) {
    for (const rule of titled) {
      const { selector } = rule
      if (
        !spared.has(rule) &&
        (namesError(selector) || vague.some((test) => mayMatch(selector.titles, test)))
      )
        spared.add(rule)
    }
  }
}
