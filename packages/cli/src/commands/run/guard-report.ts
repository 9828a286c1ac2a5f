// A `run` that is refused, or whose child never gets as far as a run, must leave no old report.
import { parseArgs } from 'node:util'
import { expectRun, stopExpectingRun } from '#core'
import { variablesOfFlags } from '../../terminal/flags.js'
import { EXIT } from '../invocation.js'

/** `perform` gives the exit code. `args` are read leniently here, since they may be what is wrong. */
export async function guardReport(args: string[], perform: () => Promise<number>): Promise<number> {
  const options = { report: { type: 'string' }, config: { type: 'string' } } as const
  const { report, config } = parseArgs({ args, options, strict: false }).values
  const env = { ...process.env, ...variablesOfFlags({ report, config }) }
  expectRun(process.cwd(), env)
  const code = await perform()
  // Failed tests are no cause to mark the reports of other profiles.
  if (code === EXIT.no && !env.TESTFILTER_REPORT) stopExpectingRun()
  return code
}
