import { loadExtension, type Extension } from './extension.js'
import { messageOf, type ConfigErrors } from '../platform/errors.js'
import { isFilter, type Filter } from '../model/filter.js'

/** Makes the filter of a module whose default export is a filter, a factory or a class. */
export function loadFilter(
  extension: Extension,
  problems: ConfigErrors,
): Promise<Filter | undefined> {
  return loadExtension(extension, problems, async (exported) => {
    let filter: unknown
    try {
      filter = await make(exported, extension.options ?? {})
      if (isFilter(filter)) filter.describe()
    } catch (error) {
      throw new Error(`the filter ${extension.name} threw: ${messageOf(error)}`, { cause: error })
    }
    if (isFilter(filter)) return filter
    throw new TypeError(
      `${extension.name} gives no filter: its default export must have describe() and shouldRun(), or be a function or class that makes such an object`,
    )
  })
}

function make(exported: unknown, options: object): unknown {
  if (isFilter(exported) || typeof exported !== 'function') return exported
  const isClass =
    isFilter(exported.prototype) || /^class\b/.test(Function.prototype.toString.call(exported))
  return isClass
    ? Reflect.construct(exported, [options])
    : Reflect.apply(exported, undefined, [options])
}
