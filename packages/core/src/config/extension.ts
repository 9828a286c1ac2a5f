// Loads the user's own code that a config names: a filter, a probe, an ordering or a sequencer.
import { isFilter, type Filter } from '../model/filter.js'
import { isOrdering, type NamedOrdering } from '../model/ordering.js'
import { messageOf, type ConfigErrors } from '../platform/errors.js'
import { loadModule } from '../platform/load-module.js'
import { suggestChoice } from '../platform/suggest.js'
import { fileOf, reportMissing, type Reference } from './references.js'
import { resolveModule } from './resolve-module.js'

const BUILT_IN_ORDERS = ['alphabetical', 'reverse', 'random', 'failed-first', 'listed']

export type Probe = () => unknown

/** The name of a built-in order, or a user's own. */
export type OrderChoice = string | NamedOrdering

/** A reference to code that has been found. */
export interface Extension extends Reference {
  readonly name: string
  /** The module to load. Without it, `written` is the code itself, from a JavaScript config. */
  readonly file?: string
}

/** Finds a module. `files` gains it, or the place where it is missing, for a watch run to follow. */
export function extensionOf(
  reference: Reference,
  problems: ConfigErrors,
  files?: Set<string>,
): Extension | undefined {
  const { written, place, folders } = reference
  if (typeof written !== 'string') return { ...reference, name: `in ${place.source}` }
  const file = resolveModule(written, folders)
  files?.add(file ?? fileOf(reference))
  if (file !== undefined) return { ...reference, name: written, file }
  reportMissing(reference, 'module', problems)
  return undefined
}

/** Gives the extension's default export to `use`. A failure of either becomes a problem. */
export async function loadExtension<T>(
  { name, place, file, written }: Extension,
  problems: ConfigErrors,
  use: (exported: unknown) => T | Promise<T>,
): Promise<T | undefined> {
  let prefix = `cannot load ${name}: `
  try {
    const exported = file === undefined ? written : await loadModule(file)
    prefix = ''
    return await use(exported)
  } catch (error) {
    problems.add(place, prefix + messageOf(error).trim().replace(/\s+/g, ' '))
    return undefined
  }
}

/** Makes the filter of a module whose default export is a filter, a factory or a class. */
export async function filterOf(
  exported: unknown,
  { name, options = {} }: Extension,
): Promise<Filter> {
  try {
    const filter = await makeFilter(exported, options)
    if (isFilter(filter)) {
      filter.describe()
      return filter
    }
  } catch (error) {
    throw new Error(`the filter ${name} threw: ${messageOf(error)}`, { cause: error })
  }
  throw new TypeError(
    `${name} gives no filter: its default export must have describe() and shouldRun(), or be a function or class that makes such an object`,
  )
}

function makeFilter(exported: unknown, options: object): unknown {
  if (isFilter(exported) || typeof exported !== 'function') return exported
  const isClass =
    isFilter(exported.prototype) || /^class\b/.test(Function.prototype.toString.call(exported))
  return isClass
    ? Reflect.construct(exported, [options])
    : Reflect.apply(exported, undefined, [options])
}

/** Calls the probe of the term `name`, to learn whether that holds. */
export async function callProbe(probe: unknown, name: string): Promise<boolean> {
  if (typeof probe !== 'function') {
    throw new TypeError(`the probe "${name}" must have a function as its default export`)
  }
  try {
    return Boolean(await (probe as Probe)())
  } catch (error) {
    throw new Error(`the probe "${name}" threw: ${messageOf(error)}`, { cause: error })
  }
}

/** The order that a config names: a built-in one, or that of a module. */
export async function orderOf(
  reference: Reference,
  problems: ConfigErrors,
  files: Set<string>,
): Promise<OrderChoice | undefined> {
  const { written, place, folders } = reference
  if (typeof written === 'string') {
    const name = written.trim()
    if (BUILT_IN_ORDERS.includes(name) || /^random:\S+$/.test(name)) return name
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
