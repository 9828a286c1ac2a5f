// Where the runners look for manual mocks.
import { existsSync, readdirSync, statSync } from 'node:fs'
import { basename, dirname, join, parse } from 'node:path'
import type { Mocking } from '../host.js'

/** The files in `__mocks__` that may replace an import. `isMocked` if a call mocks it. */
export function manualMocks(
  mocking: Mocking,
  specifier: string,
  targets: readonly string[],
  isMocked: boolean,
): string[] {
  const bare = specifier.startsWith('node:') ? specifier.slice('node:'.length) : specifier
  const named =
    mocking.manualMockFor?.(specifier) ??
    (bare === specifier ? undefined : mocking.manualMockFor?.(bare))
  const mocks = named === undefined ? [] : [named]
  if (!isMocked && !mocking.isAutomatic) return mocks
  for (const file of targets) {
    mocks.push(...filesNamed(join(dirname(file), '__mocks__'), parse(file).name))
  }
  if (mocking.root !== undefined && !specifier.startsWith('.')) {
    const path = join(mocking.root, '__mocks__', bare)
    mocks.push(...filesNamed(dirname(path), basename(path)), ...filesNamed(path, 'index'))
  }
  return mocks
}

function filesNamed(folder: string, name: string): string[] {
  if (!existsSync(folder) || !statSync(folder).isDirectory()) return []
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => !entry.isDirectory() && [entry.name, parse(entry.name).name].includes(name))
    .map((entry) => join(folder, entry.name))
}
