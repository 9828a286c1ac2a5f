import { createRunner, type Options, type Runner } from '#core'
import { vitestLaunch, type VitestOptions } from './launch.js'

export { testFilter } from './plugin.js'
export type { VitestOptions }

/** A `Runner` that starts Vitest from this process, whether or not its config has the plugin. */
export function vitestRunner(vitestOptions?: VitestOptions, options?: Options): Runner {
  return createRunner(vitestLaunch(vitestOptions), options)
}
