// Vitest before 3.1 gives a plugin no hook of its own, so its version is read from its package.
import { realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, resolve } from 'node:path'
import { checkVersion, type SupportedVersions } from '#core'

export const VERSIONS: SupportedVersions = { title: 'Vitest', oldest: [3, 2], all: '3.2, 4 and 5' }

/** `file` is one in the package of Vitest, or one that imports it. */
export function checkVersionOf(file: string): void {
  const version = versionFor(() => file)
  if (version) checkVersion(VERSIONS, version)
}

/** That of the command, if Vitest's own was run, and else the one that the project has. */
export function checkRunningVersion(root = '.'): void {
  const [, command = ''] = process.argv
  const version = versionFor(() =>
    /vitest(?:\.mjs)?$/.test(command) ? realpathSync(command) : join(resolve(root), 'package.json'),
  )
  if (version) checkVersion(VERSIONS, version)
}

function versionFor(file: () => string): string | undefined {
  try {
    return (createRequire(file())('vitest/package.json') as { version: string }).version
  } catch {
    // From 3.1 on, Vitest tells us its version later.
    return undefined
  }
}
