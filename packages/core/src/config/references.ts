import { readdirSync } from 'node:fs'
import { basename, dirname } from 'node:path'
import type { ConfigErrors } from '../platform/errors.js'
import { nearest, suggestChoice } from '../platform/suggest.js'
import { findFile } from '../platform/paths.js'
import {
  BUILT_IN_ORDERS,
  isBuiltInOrder,
  isOrdering,
  type NamedOrdering,
} from '../model/ordering.js'
import { loadExtension, type Extension } from './extension.js'
import type { Reference } from './layer.js'
import { resolveModule } from './resolve-module.js'

/** The name of a built-in order, or a user's own. */
export type OrderChoice = string | NamedOrdering

/** Where a data file is, or would be if it existed. */
export function fileOf({ written, folders }: Reference): string {
  return findFile(String(written), folders)
}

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

/** `files` gains the module, or the place where it is missing, so that a watch run can follow it. */
export function extensionOf(
  reference: Reference,
  problems: ConfigErrors,
  files?: Set<string>,
): Extension | undefined {
  const { written, place, options, folders } = reference
  if (typeof written !== 'string') return { name: `in ${place.source}`, place, value: written }
  const file = resolveModule(written, folders)
  files?.add(file ?? fileOf(reference))
  if (file !== undefined) return { name: written, place, options, file }
  reportMissing(reference, 'module', problems)
  return undefined
}

/** The order that a config names: a built-in one, or that of a module. */
export async function orderOf(
  reference: Reference,
  problems: ConfigErrors,
  files?: Set<string>,
): Promise<OrderChoice | undefined> {
  const { written, place, folders } = reference
  if (typeof written === 'string') {
    if (isBuiltInOrder(written.trim())) return written.trim()
    if (!/[./\\]/.test(written) && resolveModule(written, folders) === undefined) {
      problems.add(place, `unknown order "${written}"`, suggestChoice(written, BUILT_IN_ORDERS))
      return undefined
    }
  }
  const extension = extensionOf(reference, problems, files)
  if (!extension) return undefined
  const { name } = extension
  return loadExtension(extension, problems, (ordering) => {
    if (isOrdering(ordering)) return { name, ordering }
    throw new TypeError(`${name} must export a comparator, or an object with orderItems()`)
  })
}
