import { messageOf, type Place, type ConfigErrors } from '../platform/errors.js'
import { loadModule } from '../platform/load-module.js'

/** A user's own code that the config names: a filter, a probe or an ordering. */
export interface Extension {
  /** As it was written. */
  readonly name: string
  readonly place: Place
  readonly options?: object
  /** The module to load. Without it, `value` is the code itself, from a JavaScript config. */
  readonly file?: string
  readonly value?: unknown
}

/** Gives the extension's default export to `use`. A failure of either becomes a problem. */
export async function loadExtension<T>(
  { name, place, file, value }: Extension,
  problems: ConfigErrors,
  use: (exported: unknown) => T | Promise<T>,
): Promise<T | undefined> {
  let prefix = `cannot load ${name}: `
  try {
    const exported = file === undefined ? value : await loadModule(file)
    prefix = ''
    return await use(exported)
  } catch (error) {
    problems.add(place, prefix + messageOf(error).trim().replace(/\s+/g, ' '))
    return undefined
  }
}
