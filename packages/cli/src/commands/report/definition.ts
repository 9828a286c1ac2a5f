import { EXIT, type CommandDefinition } from '../../invocation.js'

export const report: CommandDefinition = {
  description: 'merge the reports of shards and platforms',
  examples: [''],
  define: (command) => command,
  load: async () => ({
    perform: () => ({ code: EXIT.error, messages: ['testfilter: report is not built yet'] }),
  }),
}
