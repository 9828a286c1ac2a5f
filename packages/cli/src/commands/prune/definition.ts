import { InvalidArgumentError } from 'commander'
import { gather } from '../../terminal/flags.js'
import type { CommandDefinition } from '../invocation.js'

export const prune: CommandDefinition = {
  description: 'take out the rules whose tests have been mended',
  examples: ['', '--dry-run --strict', '--from reports/'],
  define: (command) =>
    command
      .option('--dry-run', 'change nothing; with --strict, exit with 1 if a rule could go')
      .option('--from <report>', 'run nothing, and read this JSON report or folder of them', gather)
      .option('--time-limit <seconds>', 'after this long, take a run of the tests to hang', seconds)
      .option('--json', 'print JSON'),
  takes: (variable) =>
    [
      'TESTFILTER_NOT_FILE',
      'TESTFILTER_HANG_AFTER',
      'TESTFILTER_STRICT',
      'TESTFILTER_PROFILE',
      'TESTFILTER_CONFIG',
      'TESTFILTER_ROOT',
    ].includes(variable),
  load: () => import('./command.js'),
}

function seconds(text: string): number {
  const value = Number(text)
  if (value > 0 && value <= 1e6) return value
  throw new InvalidArgumentError('It must be a number of seconds, above 0 and up to 1000000.')
}
