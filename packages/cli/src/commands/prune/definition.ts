import { EXIT, type CommandDefinition } from '../../invocation.js'

export const prune: CommandDefinition = {
  description: 'take out the rules whose tests have been mended',
  examples: [''],
  define: (command) => command,
  load: async () => ({
    perform: () => ({ code: EXIT.error, messages: ['testfilter: prune is not built yet'] }),
  }),
}
