import type { CommandDefinition } from '../invocation.js'

export const list: CommandDefinition = {
  description: 'print the tests that would run, one selector a line',
  examples: ['src/cart --tree', '--excluded', '--tags smoke > smoke.txt'],
  define: (command) =>
    command
      .option('--excluded [mode]', 'print what is left out; with "too" or "only", as for run')
      .addOption(command.createOption('--tree', 'print a tree').conflicts('json'))
      .option('--json', 'print JSON'),
  takes: (variable) =>
    ![
      'TESTFILTER_HANG_AFTER',
      'TESTFILTER_STRICT',
      'TESTFILTER_REPORT',
      'TESTFILTER_EXCLUDED',
    ].includes(variable),
  selects: 'arguments',
  load: () => import('./command.js'),
}
