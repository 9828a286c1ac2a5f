import type { CommandDefinition } from '../invocation.js'

export const explain: CommandDefinition = {
  description: 'say why each test runs or does not, and which rule decides',
  examples: ["'cart.test.ts#adds'", 'src/legacy --profile smoke'],
  define: (command) =>
    command.argument('<selector>', 'the tests to explain').option('--json', 'print JSON'),
  takes: (variable) =>
    ![
      'TESTFILTER_HANG_AFTER',
      'TESTFILTER_STRICT',
      'TESTFILTER_REPORT',
      'TESTFILTER_SCAN',
    ].includes(variable),
  selects: 'flag',
  load: () => import('./command.js'),
}
