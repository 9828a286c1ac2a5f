import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { foldersUp } from '#core/commands'
import { readForEdit } from '../editing/file-edit.js'

export interface Manifest {
  readonly scripts?: Readonly<Record<string, unknown>>
  readonly dependencies?: object
  readonly devDependencies?: object
}

/** The folder of the nearest package.json, within the repository. */
export function packageFolder(start: string): string | undefined {
  return foldersUp(start).find((folder) => existsSync(join(folder, 'package.json')))
}

export function manifestIn(folder: string): Manifest {
  try {
    return Object(JSON.parse(readForEdit(join(folder, 'package.json')).text)) as Manifest
  } catch {
    // There is none, or the runner will say what is wrong with it.
    return {}
  }
}
