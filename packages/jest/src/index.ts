import { createRunner, type Options, type Runner } from '#core'
import { jestLaunch, type JestOptions } from './launch.js'

export type { JestOptions }
export { TestFilterSequencer as default } from './sequencer.js'

/** A `Runner` that runs Jest in this process, whether or not its config names our sequencer. */
export function jestRunner(jestOptions?: JestOptions, options?: Options): Runner {
  return createRunner(jestLaunch(jestOptions), options)
}
