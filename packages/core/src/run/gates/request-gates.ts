import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { Description } from '../../model/description.js'
import { realPath, relativePath } from '../../platform/paths.js'
import type { ActiveRules } from '../../rules/active-rules.js'
import type { Gate, Omission } from './gate.js'

const NOT_REQUESTED: Omission = { by: 'selection', reason: 'not among the requested files' }

/** A file or folder, from the first of `bases` that has it. The first base is the root. */
export function locate(written: string, bases: readonly [string, ...string[]]): string {
  const paths = bases.map((base) => resolve(base, written))
  const found = paths.find((path) => existsSync(path)) ?? resolve(bases[0], written)
  return relativePath(bases[0], realPath(found)) || '.'
}

/** Passes the files at or below these paths. */
export function requestGate(paths: readonly string[]): Gate {
  const folders = paths.map((path) => Description.folder(path))
  return {
    by: 'selection',
    describe: () => folders.map(({ selector }) => selector).join(', ') || 'an empty list of files',
    forFile: ({ description }) =>
      folders.some((folder) => folder.contains(description))
        ? undefined
        : { ruledOut: NOT_REQUESTED },
  }
}

/** Passes the files that a selector's path reaches, whatever their tests. */
export function focusGate(focus: ActiveRules): Gate {
  return {
    by: 'selection',
    describe: () => focus.all.map(({ selector }) => selector.text).join(', '),
    forFile: ({ place }) =>
      focus.forFile(place).groups.length > 0 ? undefined : { ruledOut: NOT_REQUESTED },
  }
}
