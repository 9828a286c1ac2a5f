// What became of each rule. A rule is only called stale when this run could have matched it,
// because `strict` fails on stale rules and `check --fix` deletes them.
import { normalizeAll } from '../model/description.js'
import { exactTitles, mayMatch } from '../model/possible-test.js'
import { namesError } from '../model/selectors/parse.js'
import type { PathPattern } from '../model/selectors/path-pattern.js'
import { DEEP, reaches } from '../model/selectors/segment.js'
import { namesProject, type ActiveRules, type FilePlace } from '../rules/active-rules.js'
import type { FileRules, PathGroup } from '../rules/rule-index.js'
import type { Rule } from '../rules/rule.js'
import { hitsOn } from './gates/rule-gate.js'
import { brokenSuites, type FileRecord, type RuleList, type RuleRecord } from './record.js'
import type { View } from './runner-info.js'
import { mayServeUnseenFiles, namesAnyFile } from './unseen-files.js'

type States = Map<Rule, RuleRecord['state']>

interface Seen {
  readonly root: string
  /** From the root. */
  readonly runnerFolder: string
  readonly view: View
  readonly files: readonly (readonly [FilePlace, FileRecord])[]
}

/** The state of each rule of a list after a run, such as matched or stale. */
export function ruleStates(list: RuleList, active: ActiveRules, seen: Seen): RuleRecord[] {
  if (active.all.length === 0) return []
  const states = statesOf(list, active, seen)
  const names = [...new Set(seen.files.map(([{ project }]) => project))]
  return active.all.map((rule) => ({
    rule,
    list,
    state: states.get(rule) ?? 'inactive',
    projects: namesProject(rule)
      ? names.filter((name) => active.holds(rule, name)).map((name) => name ?? '')
      : undefined,
  }))
}

function statesOf(list: RuleList, active: ActiveRules, seen: Seen): States {
  const { root, runnerFolder, view, files } = seen
  const states: States = new Map()
  const reached = new Set<PathPattern>()
  const unread = new Set<PathGroup>()
  const inOtherShard = new Set<PathGroup>()
  const scanned: [FileRecord, FileRules][] = []
  for (const [place, file] of files) {
    const rules = active.forFile(place)
    for (const { path } of rules.groups) reached.add(path)
    for (const { rule } of rules.wholeHits) states.set(rule, 'matched')
    if (rules.titledGroups.length === 0) continue
    if (file.isCollected) judgeByTests(file, rules, states)
    else if (file.possible) scanned.push([file, rules])
    else {
      const isDealtAway = view.shard && file.scheduled === false && !file.omission
      for (const group of rules.titledGroups) (isDealtAway ? inOtherShard : unread).add(group)
    }
  }
  // Last, since the files that ran have usually settled every rule.
  for (const [file, rules] of scanned) judgeByScan(file, rules, states)
  for (const { titled } of unread) for (const rule of titled) spare(rule, states)

  const folders = normalizeAll(runnerFolder.split('/').filter(Boolean))
  const listings = new Map<string, string[][]>()
  const isInView = (path: PathPattern): boolean =>
    reached.has(path) ||
    (view.seesAllFiles &&
      ((path.segments[0] !== '..' && reaches(path.segments, folders)) ||
        !namesAnyFile(root, path, listings)))
  const unmatched = active.applied().filter((rule) => !states.has(rule))
  const suspects = unmatched.filter(({ selector }) => selector.paths.every(isInView))
  // A selection is meant for this run, so what another runner's files hold does not excuse it.
  const isForThisRun = view.seesAllFiles && (list === 'selection' || list === 'focus')
  const paths = files.map(([{ path }]) => path)
  const excused = mayServeUnseenFiles(isForThisRun ? [] : suspects, {
    root,
    paths,
    reached,
    seesAllFiles: view.seesAllFiles,
  })
  const elsewhere = new Set([...inOtherShard].flatMap(({ titled }) => titled))
  for (const rule of suspects) {
    if (!excused.has(rule)) states.set(rule, elsewhere.has(rule) ? 'other-shard' : 'stale')
  }
  for (const rule of unmatched) spare(rule, states)
  return states
}

function spare(rule: Rule, states: States): void {
  if (!states.has(rule)) states.set(rule, 'unknown')
}

function judgeByTests(file: FileRecord, rules: FileRules, states: States): void {
  for (const test of file.tests) {
    for (const { rule } of hitsOn(test, rules)) states.set(rule, 'matched')
  }
  for (const suite of brokenSuites(file).map(normalizeAll)) {
    for (const rule of rules.titledGroups.flatMap(({ titled }) => titled)) {
      const { titles } = rule.selector
      // A rule for an error of this very suite has had its chance. Any other may name what is hidden.
      const isForThisLevel =
        namesError(rule.selector) && titles.length === suite.length + 1 && !titles.includes(DEEP)
      if (!isForThisLevel && reaches(titles, suite)) spare(rule, states)
    }
  }
}

function judgeByScan({ possible = [] }: FileRecord, rules: FileRules, states: States): void {
  if (rules.titledGroups.every(({ titled }) => titled.every((rule) => states.has(rule)))) return
  const vague = possible.filter((test) => {
    const titles = exactTitles(test)
    for (const { rule } of titles ? rules.hits(titles) : []) spare(rule, states)
    return !titles
  })
  for (const { titled } of rules.titledGroups) {
    for (const rule of titled) {
      if (states.has(rule)) continue
      const { selector } = rule
      const isUnseen = namesError(selector) || selector.position !== undefined
      if (isUnseen || vague.some((test) => mayMatch(selector.titles, test))) spare(rule, states)
    }
  }
}
