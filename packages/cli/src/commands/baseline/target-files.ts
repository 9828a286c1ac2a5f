// Which file gets the rules for a test file, and how runs come to read it.
import { existsSync } from 'node:fs'
import { join, resolve } from 'node:path'
import {
  findConfig,
  governs,
  isInside,
  printable,
  ConfigErrors,
  quote,
  realPath,
  relativePath,
  TestFilterError,
  type FileRun,
  type RunRecord,
} from '#core/commands'
import { isForeign } from '../../editing/change-rules.js'
import type { Draft } from '../../editing/draft.js'
import { withRuleFile } from '../../editing/name-rule-file.js'

export const DEFAULT_FILE = 'known-issues.txt'
const NEW_CONFIG = '.testfilterrc'

export interface TargetFile {
  readonly file: string
  /** From the root: that of the project whose config the file belongs to. Its paths start there. */
  readonly folder?: string
  readonly config: string | undefined
  /** Whether runs read it already, and whether it is named among `ruleFiles` for that. */
  readonly isRead: boolean
  readonly isNamed: boolean
  readonly isDefault: boolean
}

type Sources = Pick<RunRecord, 'root' | 'settings'>
type ConfigScope = Pick<RunRecord['settings'], 'config' | 'local' | 'ruleFiles' | 'home'> & {
  folder?: string
}

/** The rule file for the results of one test file; or with no `runs`, the run's own. */
export function targetOf(
  { root, settings }: Sources,
  given: string | undefined,
  runs: readonly FileRun[] = [],
): TargetFile {
  const projects = settings.projectConfigs.filter(({ config }) => config !== undefined)
  const holdsAll = ({ folder }: ConfigScope): boolean =>
    runs.every(({ file }) => governs(folder, file.projectRoot))
  const reads = ({ config, local, ruleFiles }: ConfigScope, file: string): boolean =>
    [config, local, ...ruleFiles].includes(file)
  const targetIn = (scope: ConfigScope, file: string, isDefault: boolean): TargetFile => ({
    file,
    folder: scope.folder,
    config: scope.config,
    // Runs find a config by its name.
    isRead: reads(scope, file) || (!scope.config && file === join(root, NEW_CONFIG)),
    isNamed: scope.ruleFiles.includes(file),
    isDefault,
  })
  if (given !== undefined) {
    const file = realPath(given)
    const owner = [settings, ...projects].find((scope) => reads(scope, file)) ?? settings
    if (holdsAll(owner)) return targetIn(owner, file, false)
  }
  const scope: ConfigScope =
    (runs.length > 0 && !isForeign({ root, settings }, root) && projects.findLast(holdsAll)) ||
    settings
  return targetIn(
    scope,
    realPath(resolve(scope.home ?? root, scope.folder ?? '', DEFAULT_FILE)),
    true,
  )
}

/** Throws if the default rule file, or the config that must name it, may be another's too. */
export function refuseOthersFile(record: Sources): void {
  const { file, isRead, config } = targetOf(record, undefined)
  const { home } = record.settings
  const edited = [file, ...(isRead || config === undefined ? [] : [realPath(config)])]
  const shared = edited.find((each) => !isInside(home ?? record.root, each))
  const cure = 'name a file for the rules, as in "baseline mine.txt"'
  if (shared) throw new TestFilterError(`a link leads to ${shared}, which others may use; ${cure}`)
  if (home !== undefined && !isRead && existsSync(file))
    throw new TestFilterError(
      `${file} may hold the rules of another checkout, since this config does not name it. Add it to "ruleFiles", or ${cure}`,
    )
}

/** A test file's path as a rule in this file must spell it. */
export function pathFor({ folder }: TargetFile, root: string, path: string): string {
  return folder === undefined ? path : relativePath(join(root, folder), join(root, path))
}

/** Makes runs read a default file, and gives the config that it changed. Or else says how to. */
export function addToConfig(
  { file, folder = '', config, isDefault }: TargetFile,
  root: string,
  draft: Draft,
): { config: string } | { advice: string } {
  const path = isDefault ? DEFAULT_FILE : relativePath(join(root, folder), file)
  const home = config ?? join(root, NEW_CONFIG)
  // A new config would hide, or clash with, one that this run was told to pass over.
  const isFree = config !== undefined || !findConfig(root, new ConfigErrors())
  const text = isDefault && isFree ? withRuleFile(home, draft.read(home), path) : undefined
  if (text !== undefined) {
    draft.write(home, text)
    return { config: home }
  }
  const name = printable(relativePath(root, home))
  const heading = `Runs do not read ${printable(relativePath(root, file))} yet.`
  const entry = /^\w[\w./-]*$/.test(path) ? path : quote(path)
  if (config === undefined && isFree)
    return { advice: `${heading} Create ${name} with this line:\n  ruleFiles: [${entry}]` }
  return {
    advice: `${heading} Add ${quote(path)} to "ruleFiles" in ${config ? name : 'the config'}.`,
  }
}
