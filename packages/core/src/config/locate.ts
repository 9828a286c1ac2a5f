// Which config files a run has: its own, and those of its projects.
import { dirname, join, relative, resolve } from 'node:path'
import { compareText } from '../platform/collections.js'
import { findFile, isFile, isInside, realPath, relativePath } from '../platform/paths.js'
import type { ConfigErrors } from '../platform/errors.js'
import {
  candidatesIn,
  configIn,
  findConfig,
  folderOfConfig,
  foldersUp,
  LOCAL_FILE,
} from './discover.js'

export interface RunFolders {
  readonly runnerRoot: string
  /** The root if there is no config. It counts only if the search for a config passes through it. */
  readonly fallbackRoot?: string
  /** The absolute root of each project of the run. */
  readonly projectRoots?: readonly string[]
}

/** A folder with a config, a local file, or both. The run's own may have neither. */
export interface Site {
  /** From the root. Absent for the run's own. */
  readonly folder?: string
  /** What `<rootDir>` stands for. */
  readonly runnerRoot: string
  /** The config's folder, if the root is another. */
  readonly home?: string
  readonly config: string | undefined
  readonly local: string | undefined
}

/** A config that a variable or an option names, and where a relative path to it may start. */
export interface NamedConfig {
  readonly written: string
  readonly folders: readonly string[]
}

/**
 * Finds the root and the configs of a run: its own first, then outer ones before inner.
 * `files` gains each file whose coming or going would change the answer.
 */
export function locate(
  request: RunFolders & { readonly root?: string },
  named: NamedConfig | undefined,
  problems: ConfigErrors,
  files: Set<string>,
): { root: string; sites: [Site, ...Site[]] } {
  const real = (folder: string): string => realPath(resolve(folder))
  const runnerRoot = real(request.runnerRoot)
  const searched = foldersUp(runnerRoot)
  const proposed = real(request.fallbackRoot ?? runnerRoot)
  const usualRoot = searched.includes(proposed) ? proposed : runnerRoot
  const fallbackRoot = request.root ? real(request.root) : usualRoot
  if (named?.written === 'none') {
    return { root: fallbackRoot, sites: [{ runnerRoot, config: undefined, local: undefined }] }
  }
  const file = named ? findFile(named.written, named.folders) : findConfig(runnerRoot, problems)
  // A config that is named has always had its own folder for a root, be that `.config` or not.
  const folderOf = named ? dirname : folderOfConfig
  const beside = file === undefined ? fallbackRoot : realPath(folderOf(file))
  const config = file && join(beside, relative(folderOf(file), file))
  const root = request.root ? fallbackRoot : beside
  const home = root === beside ? undefined : beside
  const own = [...searched.filter((folder) => isInside(root, folder)), root]
  const local = own.map((folder) => join(folder, LOCAL_FILE)).find(isFile)

  const projects = [...new Set(request.projectRoots?.map(real))]
  // The search has dealt with the folders around the runner's root, or a named config stands for them.
  const upFrom = (folder: string): string[] =>
    isInside(folder, runnerRoot) || isInside(folder, root) || dirname(folder) === folder
      ? []
      : [folder, ...upFrom(dirname(folder))]
  const folders = [...new Set(projects.flatMap(upFrom))].toSorted(compareText)
  for (const folder of new Set([...(file === undefined ? searched : []), ...own, ...folders])) {
    for (const candidate of candidatesIn(folder)) files.add(candidate)
  }
  const sites = folders.map((folder): Site => {
    const [project = folder, other] = projects.filter((each) => isInside(folder, each))
    return {
      folder: relativePath(root, folder),
      runnerRoot: other === undefined ? project : folder,
      config: configIn(folder, problems),
      local: [join(folder, LOCAL_FILE)].find(isFile),
    }
  })
  const found = sites.filter((site) => (site.config ?? site.local) !== undefined)
  return { root, sites: [{ runnerRoot, config, local, home }, ...found] }
}
