import type { CommandDefinition } from '../invocation.js'

export const init: CommandDefinition = {
  description: "write a .testfilterrc, and add the line to the runner's config",
  examples: ['', '--runner jest --no-edit'],
  define: (command) =>
    command.option('--no-edit', "print the line, and leave the runner's config as it is"),
  takes: () => false,
  load: () => import('./command.js'),
}
