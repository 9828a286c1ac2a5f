// The flags that stand for testfilter's environment variables.
import { Option, type OptionValues } from 'commander'
import type { Environment, VariableName } from '#core/commands'

/** For each variable but `TESTFILTER`: its flag, and what that does. `...` marks a list. */
const FLAGS = {
  TESTFILTER_FILE: ['--file <file>...', 'select what a file of rules lists'],
  TESTFILTER_NOT_FILE: ['--not-file <file>...', 'leave out what a file of selectors lists'],
  TESTFILTER_TAGS: ['--tags <expression>', 'only tests whose tags match, as in "smoke & !slow"'],
  TESTFILTER_FILTERS: [
    '--filters <module>...',
    'add a custom filter, as in ./flavor.js?flavor=free',
  ],
  TESTFILTER_FAILED: ['--failed', 'only the tests that failed when they last ran'],
  TESTFILTER_EXCLUDED: ['--excluded <mode>', 'run what the rules exclude: "too" or "only"'],
  TESTFILTER_ORDER: [
    '--order <order>',
    'alphabetical, reverse, random[:SEED], failed-first, listed, or a module',
  ],
  TESTFILTER_HANG_AFTER: [
    '--hang-after <time>',
    'end a test that blocks for this long past its timeout',
  ],
  TESTFILTER_STRICT: ['--strict', 'fail the run on a warning'],
  TESTFILTER_SCAN: ['--scan', 'read sources, to avoid loading files with no wanted test'],
  TESTFILTER_REPORT: ['--report <file>', 'write the JSON report of the run'],
  TESTFILTER_DURATIONS: ['--durations <file>', 'balance shards by the durations in this file'],
  TESTFILTER_PROFILE: ['--profile <name>', 'use a profile of the config'],
  TESTFILTER_CONFIG: ['--config <file>', 'use this testfilter config, or "none"'],
  TESTFILTER_ROOT: ['--root <folder>', "where the config's selectors start, if not beside it"],
} as const satisfies Record<Exclude<VariableName, 'TESTFILTER'>, readonly [string, string]>

export type Variable = keyof typeof FLAGS
export const VARIABLES = Object.keys(FLAGS) as Variable[]

/** The options for one variable. A switch comes with its opposite, to override a config. */
export function optionsFor(variable: Variable): Option[] {
  const [flags, description] = FLAGS[variable]
  const option = new Option(flags.replace(/\.{3}$/, ''), `${description} (${variable})`)
  if (flags.endsWith('...')) return [option.argParser(collectValues)]
  if (option.required) return [option]
  return [option, new Option(`--no-${option.name()}`, `the opposite of ${flags}`)]
}

/** Gathers the values of a flag that may be repeated. */
export function collectValues(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value]
}

/** The variables that the given flags stand for, of those that a command takes. */
export function variablesOfFlags(
  flags: OptionValues,
  taken: readonly Variable[] = VARIABLES,
): Environment {
  return Object.fromEntries(
    taken.flatMap((variable) => {
      const name = optionsFor(variable)[0]?.attributeName() ?? ''
      return flags[name] === undefined ? [] : [[variable, String(flags[name])]]
    }),
  )
}
