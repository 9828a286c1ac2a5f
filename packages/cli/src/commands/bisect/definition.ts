import type { CommandDefinition } from '../invocation.js'

export const bisect: CommandDefinition = {
  description: 'find the test that breaks another, or that another needs',
  examples: ['', "'cart.test.ts > Cart > adds'", '--order random:42'],
  define: (command) =>
    command
      .argument('[selector]', "one test (default: the run's first failure)")
      .option('--json', 'print JSON'),
  takes: () => true,
  selects: 'flag',
  load: () => import('./command.js'),
}
