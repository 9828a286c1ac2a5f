import type { CommandDefinition } from '../invocation.js'

export const check: CommandDefinition = {
  description: 'find stale, expired, duplicate, contradictory and needless rules',
  examples: ['', '--fix'],
  define: (command) =>
    command
      .option('--fix', 'remove the stale rules from their files')
      .option('--json', 'print JSON'),
  takes: (variable) =>
    ['TESTFILTER_NOT_FILE', 'TESTFILTER_PROFILE', 'TESTFILTER_CONFIG', 'TESTFILTER_ROOT'].includes(
      variable,
    ),
  load: () => import('./command.js'),
}
