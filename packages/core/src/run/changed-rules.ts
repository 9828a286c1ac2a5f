// For the runners' `--changed`: a changed config or rule file is a change to the tests it governs.
import { basename } from 'node:path'
import { realPath, relativePath } from '../platform/paths.js'
import { governs } from '../rules/active-rules.js'
import type { RunParts } from './set-up.js'

/** Tells whether one of the `changed` files, by absolute path, configures the project in a folder. */
export function governedBy(
  changed: readonly string[],
  { settings, configFiles }: RunParts,
): (projectRoot: string) => boolean {
  const read = new Set([...configFiles].map(realPath))
  const folders = changed.map(realPath).flatMap((file) => {
    const owners = [{ ...settings, folder: undefined }, ...settings.projectConfigs].filter(
      ({ config, local, ruleFiles }) => [config, local, ...ruleFiles].includes(file),
    )
    if (owners.length > 0) return owners.map(({ folder }) => folder)
    // A filter, a probe, or a config that has been deleted.
    return read.has(file) && basename(file) !== 'package.json' ? [undefined] : []
  })
  return (projectRoot) =>
    folders.some((folder) => governs(folder, relativePath(settings.root, realPath(projectRoot))))
}
