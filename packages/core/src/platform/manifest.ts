// Reads a project's package.json.
import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { readText } from './text.js'

export interface Manifest {
  readonly name?: unknown
  readonly scripts?: Readonly<Record<string, unknown>>
  readonly dependencies?: object
  readonly devDependencies?: object
}

export function manifestIn(folder: string): Manifest {
  try {
    return Object(JSON.parse(readText(join(folder, 'package.json')).text)) as Manifest
  } catch {
    // There is none, or the runner will say what is wrong with it.
    return {}
  }
}

/** The nearest package.json, at or above the folder. */
export function manifestAbove(folder: string): Manifest {
  const isNearest = existsSync(join(folder, 'package.json')) || dirname(folder) === folder
  return isNearest ? manifestIn(folder) : manifestAbove(dirname(folder))
}

export function packageNameOf(folder: string): string | null {
  const { name } = manifestAbove(folder)
  return typeof name === 'string' ? name : null
}
