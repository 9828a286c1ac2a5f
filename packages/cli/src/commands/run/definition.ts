import type { CommandDefinition } from '../invocation.js'

export const run: CommandDefinition = {
  description: 'run the tests, and exit as the runner does',
  examples: [
    "'cart.test.ts > Cart > adds' '!src/legacy'",
    "--tags 'smoke & !slow' -- --coverage",
    '--failed',
  ],
  define: (command) => command,
  takes: () => true,
  selects: 'arguments',
  load: () => import('./command.js'),
}
