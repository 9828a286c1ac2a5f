import { createRequire } from 'node:module'
import { join } from 'node:path'
import { TestFilterError } from './errors.js'

/** The manifest of the runner that a project in `folder` would use, or else of our own peer. */
export function resolvePackage(name: string, folder: string): string {
  for (const from of [join(folder, 'package.json'), import.meta.url]) {
    try {
      return createRequire(from).resolve(`${name}/package.json`)
    } catch {
      // Reported below.
    }
  }
  throw new TestFilterError(`cannot find ${name} from ${folder}: is it installed?`)
}
