import type { CommandDefinition } from '../../invocation.js'

export const init: CommandDefinition = {
  description: 'write a .testfilterrc, and show how to set up the runner',
  examples: ['', '--runner jest'],
  define: (command) => command,
  takes: () => false,
  load: () => import('./command.js'),
}
