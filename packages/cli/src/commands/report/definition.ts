import { Option } from 'commander'
import { gather } from '../../terminal/flags.js'
import type { CommandDefinition } from '../invocation.js'

export const report: CommandDefinition = {
  description: 'merge the reports of shards and platforms',
  examples: [
    'reports --strict',
    'reports --markdown >> "$GITHUB_STEP_SUMMARY"',
    'reports --against main-reports',
    'reports --html port.html',
    'reports --durations durations.json',
  ],
  define: (command) =>
    command
      .argument('<report...>', 'JSON reports, or folders that hold them')
      .option(
        '--against <report>',
        'compare with this report or folder, and fail only on what is new',
        gather,
      )
      .option('--strict', 'fail on stale and expired rules, and on silenced or vanished tests')
      .option('--html <file>', 'write a page')
      .option('--durations <file>', "write each file's duration, to balance shards by")
      .addOption(new Option('--markdown', 'print Markdown').conflicts('json'))
      .option('--json', 'print JSON'),
  load: () => import('./command.js'),
}
