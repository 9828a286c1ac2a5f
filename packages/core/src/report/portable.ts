// What lets a report be read on another machine.
import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

export type Portable = (text: string) => string

interface Manifest {
  readonly name?: unknown
  readonly dependencies?: object
  readonly devDependencies?: object
}

/** The nearest `package.json`. */
export function manifestAbove(folder: string): Manifest {
  const file = join(folder, 'package.json')
  if (!existsSync(file)) return dirname(folder) === folder ? {} : manifestAbove(dirname(folder))
  try {
    return Object(JSON.parse(readFileSync(file, 'utf8').trim())) as Manifest
  } catch {
    // The runner has the say on a broken package.json. The report can do without it.
    return {}
  }
}

export function packageNameOf(folder: string): string | null {
  const { name } = manifestAbove(folder)
  return typeof name === 'string' ? name : null
}
