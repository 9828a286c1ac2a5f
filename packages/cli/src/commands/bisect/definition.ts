import { EXIT, type CommandDefinition } from '../../invocation.js'

export const bisect: CommandDefinition = {
  description: 'find the test that breaks another',
  examples: [''],
  define: (command) => command,
  load: async () => ({
    perform: () => ({ code: EXIT.error, messages: ['testfilter: bisect is not built yet'] }),
  }),
}
