// Where else a rule may be needed: the environments, files and projects of which a table has no run.
import { dirname } from 'node:path'
import { folderOfConfig, packageFolder } from '../config/discover.js'
import { textOf } from '../model/selectors/segment.js'
import { cached } from '../platform/collections.js'
import { isInside, realPath } from '../platform/paths.js'
import { RuleIndex } from '../rules/rule-index.js'
import { mayServeUnseenFiles } from '../run/unseen-files.js'
import { factOf, type RunnerName } from '../rules/condition.js'
import { LAYER, type Rule } from '../rules/rule.js'
import { OTHER_VALUE } from './conditions.js'
import { truthOf, type RunEnvironment } from './environment.js'
import type { ResultTable } from './table.js'

const USUAL_PLATFORMS = ['darwin', 'linux', 'win32']

/**
 * They are `around`, with another of the `runners` that are set up, another profile, another value
 * of a variable of `matrix`, or, if the rule's condition names a system, another system.
 */
export function elsewhere(
  { when, layer, place }: Rule,
  around: readonly RunEnvironment[],
  { columns }: ResultTable,
  runners: readonly RunnerName[],
): RunEnvironment[] {
  const profiles = Object.entries(columns[0]?.records[0]?.settings.profiles ?? {})
  const seen = (fact: string): Set<string | undefined> =>
    new Set(columns.map(({ environment }) => environment[fact]))
  const valuesOf = (fact: string): readonly string[] => {
    const terms = when?.terms.filter((term) => factOf(term) === fact) ?? []
    if (fact === 'runner') return runners
    if (fact === 'platform') return terms.length > 0 ? USUAL_PLATFORMS : []
    if (fact === 'profile') {
      const isShared = Math.floor(layer) !== LAYER.profile
      return profiles.flatMap(([name, files]) =>
        isShared || files.includes(place.source) ? name : [],
      )
    }
    if (!fact.startsWith('env.')) return []
    // Nothing lists a variable's values. Runs with several are taken to have them all.
    return [
      ...terms.flatMap(({ value }) => value ?? []),
      ...(seen(fact).size > 1 ? [] : [OTHER_VALUE, '']),
    ]
  }
  return around.flatMap((at) =>
    Object.keys(at)
      .reduce(
        (all, fact) => {
          const unseen = [...new Set(valuesOf(fact))].filter((value) => !seen(fact).has(value))
          return all.concat(
            unseen.flatMap((value) => all.map((each) => ({ ...each, [fact]: value }))),
          )
        },
        [at],
      )
      .slice(1),
  )
}

const realPaths = new Map<string, string>()

/** Whether a rule's file lies outside the config's folder, as one that several packages name or link to does. */
export function isShared({ place, selector }: Rule, { config }: { config?: string } = {}): boolean {
  const { file } = place
  if (file === undefined) return false
  const real = (path: string): string => cached(realPaths, path, () => realPath(path))
  if (!isInside(real(dirname(file)), real(file))) return true
  if (config === undefined) return false
  // Each package below the config reads it as its own folder.
  if (selector.text.includes('<rootDir>') && isInPackageBelow(folderOfConfig(config))) return true
  return !isInside(folderOfConfig(config), real(file))
}

function isInPackageBelow(folder: string): boolean {
  const own = packageFolder(realPath(process.cwd())) ?? folder
  return own !== folder && isInside(folder, own)
}

/** The rules that may also match a file, or a project, that some job was not offered. */
export function mayServeOtherFiles(rules: readonly Rule[], table: ResultTable): Set<Rule> {
  const paths = [...table.files.keys()]
  const index = new RuleIndex(rules)
  const reached = new Set(
    paths.flatMap((path) => index.forFile(path).groups.map((group) => group.path)),
  )
  const { root = '', settings } = table.columns[0]?.records[0] ?? {}
  const open = mayServeUnseenFiles(rules, { root, paths, reached, seesAllFiles: true })
  for (const rule of rules) if (isShared(rule, settings)) open.add(rule)
  for (const { records } of table.columns) {
    if (records.some(({ view }) => view.seesAllFiles)) continue
    const offered = records.flatMap((record) => record.files)
    const named = new Set(offered.map(({ path }) => path.normalize()))
    const hasProjects = offered.some(({ project }) => project)
    for (const rule of rules) {
      // A bare name matches in any folder, also in one that the runner was not offered.
      const isNamed = rule.selector.paths.every(({ segments }) =>
        named.has(segments.map(textOf).join('/')),
      )
      const isForOthers = !rule.when || truthOf(rule.when.root, { project: OTHER_VALUE }) !== false
      if (!isNamed || (hasProjects && isForOthers)) open.add(rule)
    }
  }
  return open
}
