// For the runners' `--changed`: a changed config or rule file is a change to the tests it governs.
import { basename, dirname, join } from 'node:path'
import { folderOfConfig, LOCAL_FILE } from '../config/discover.js'
import { withImports } from '../config/script-imports.js'
import { isInside, realPath, relativePath } from '../platform/paths.js'
import { governs } from '../rules/active-rules.js'
import type { RunParts } from './set-up.js'

/** Tells whether one of the `changed` files, by absolute path, configures the project in a folder. */
export function governedBy(
  changed: readonly string[],
  { settings, configFiles, notes }: RunParts,
): (projectRoot: string) => boolean {
  const { root } = settings
  const paths = changed.map(realPath)
  const read = new Set([...configFiles].map(realPath))
  const scopes = [{ ...settings, folder: undefined }, ...settings.projectConfigs].map(
    ({ folder, config, local, ruleFiles }) => ({
      folder,
      own: [config ?? [], local ?? [], ruleFiles].flat().map(realPath),
    }),
  )
  // A filter, a probe, or a config that has been deleted.
  const others = [...read].filter((file) => !scopes.some(({ own }) => own.includes(file)))

  const folders = [...scopes, { folder: undefined, own: others }].flatMap(({ folder, own }) => {
    const { files, doubtful } = withImports(own)
    // A link to a folder, or a submodule, changes as a whole.
    const isTouched = (path: string): boolean =>
      own.includes(path) || files.some((file) => isInside(path, file))
    if (paths.some(isTouched)) return [folder]
    if (doubtful === undefined || paths.length === 0) return []
    notes.add(
      `every change counts as one to the rules, since ${relativePath(root, doubtful)} may read any file`,
    )
    return [folder]
  })

  // Where we look for a config and find none, package.json may have lost our key.
  const homes = [settings, ...settings.projectConfigs].map(
    ({ config }) => config && folderOfConfig(config),
  )
  for (const folder of paths.filter((path) => basename(path) === 'package.json').map(dirname)) {
    if (read.has(realPath(join(folder, LOCAL_FILE))) && !homes.includes(folder))
      folders.push(isInside(folder, root) ? undefined : relativePath(root, folder))
  }
  return (projectRoot) =>
    folders.some((folder) => governs(folder, relativePath(root, realPath(projectRoot))))
}

/** Has git, as `work` starts it, list a moved file's old name too, and spell every name as it is. */
export async function withPlainGit<T>(work: () => Promise<T>): Promise<T> {
  const { GIT_CONFIG_PARAMETERS: given } = process.env
  process.env.GIT_CONFIG_PARAMETERS =
    `${given ?? ''} 'diff.renames=false' 'core.quotePath=false'`.trim()
  try {
    return await work()
  } finally {
    if (given === undefined) delete process.env.GIT_CONFIG_PARAMETERS
    else process.env.GIT_CONFIG_PARAMETERS = given
  }
}
