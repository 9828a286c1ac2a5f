import { messageOf, type ConfigErrors } from '../platform/errors.js'
import { loadExtension, type Extension } from './extension.js'

export type Probe = () => unknown

/** Calls a probe. One that fails becomes a problem, and gives no answer. */
export function runProbe(
  name: string,
  extension: Extension,
  problems: ConfigErrors,
): Promise<boolean | undefined> {
  return loadExtension(extension, problems, async (probe) => {
    if (typeof probe !== 'function') {
      throw new TypeError(`the probe "${name}" must have a function as its default export`)
    }
    try {
      return Boolean(await (probe as Probe)())
    } catch (error) {
      throw new Error(`the probe "${name}" threw: ${messageOf(error)}`, { cause: error })
    }
  })
}
