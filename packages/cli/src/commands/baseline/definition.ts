import { gather } from '../../terminal/flags.js'
import type { CommandDefinition } from '../invocation.js'

export const baseline: CommandDefinition = {
  description: 'run the tests, and write the rules that make them pass',
  examples: ['', 'known-issues.yaml --as failing', '--from reports/'],
  define: (command) =>
    command
      .argument('[file]', 'the rule file to add to (default: known-issues.txt in the root)')
      .addOption(
        command
          .createOption('--as <effect>', 'skip what fails, or expect it to fail')
          .choices(['exclude', 'failing'])
          .default('exclude'),
      )
      .option('--when <condition>', 'give each new rule this condition too')
      .option('--from <report>', 'run nothing, and read this JSON report or folder of them', gather)
      .option('--no-verify', 'do not run the files that get rules again')
      .option('--json', 'print JSON'),
  takes: (variable) => !['TESTFILTER_EXCLUDED'].includes(variable),
  selects: 'flag',
  load: () => import('./command.js'),
}
