// The files and modules that a config names.
import { readdirSync } from 'node:fs'
import { basename, dirname } from 'node:path'
import type { ConfigErrors, Place } from '../platform/errors.js'
import { findFile } from '../platform/paths.js'
import { nearest } from '../platform/suggest.js'

/** A file or module as it was written, or the code itself. Nothing is read until a layer is used. */
export interface Reference {
  readonly written: unknown
  readonly place: Place
  /** Where a relative path is looked for, in turn. */
  readonly folders: readonly string[]
  readonly options?: object
}

/** Where a data file is, or would be if it existed. */
export function fileOf({ written, folders }: Reference): string {
  return findFile(String(written), folders)
}

/** Reports a file or module that is not there, with a like name from its folder. */
export function reportMissing(reference: Reference, noun: string, problems: ConfigErrors): void {
  const file = fileOf(reference)
  const [meant] = nearest(basename(file), siblingsOf(file))
  const fix = meant === undefined ? `looked for ${file}` : `did you mean "${meant}"?`
  problems.add(reference.place, `cannot find the ${noun} ${String(reference.written)}`, fix)
}

function siblingsOf(file: string): string[] {
  try {
    return readdirSync(dirname(file))
  } catch {
    // They serve only a suggestion.
    return []
  }
}
