// Each command's flags and help. Its code is loaded only when it is called.
import { InvalidArgumentError, Option } from 'commander'
import { collectValues, VARIABLES, type Variable } from '../terminal/flags.js'
import type { CommandDefinition } from './invocation.js'

const FINDS_RULES = ['TESTFILTER_PROFILE', 'TESTFILTER_CONFIG', 'TESTFILTER_ROOT'] as const
const NEEDS_RESULTS = ['TESTFILTER_HANG_AFTER', 'TESTFILTER_STRICT', 'TESTFILTER_REPORT'] as const
const FROM = 'run nothing, and read this JSON report or folder of them'

/** In the order of the help. */
export const COMMANDS: Readonly<Record<string, CommandDefinition>> = {
  run: {
    description: 'run the tests, and exit as the runner does',
    examples: [
      "'cart.test.ts > Cart > adds' '!src/legacy'",
      "--tags 'smoke & !slow' -- --coverage",
      '--failed',
    ],
    takes: VARIABLES,
    selects: 'arguments',
    load: () => import('./run/command.js'),
  },
  list: {
    description: 'print the tests that would run, one selector a line',
    examples: ['src/cart --tree', '--excluded', '--tags smoke > smoke.txt'],
    define: (command) =>
      command
        .option('--excluded [mode]', 'print what is left out; with "too" or "only", as for run')
        .addOption(new Option('--tree', 'print a tree').conflicts('json'))
        .option('--json', 'print JSON'),
    takes: allBut(...NEEDS_RESULTS, 'TESTFILTER_EXCLUDED'),
    selects: 'arguments',
    load: () => import('./list/command.js'),
  },
  explain: {
    description: 'say why each test runs or does not, and which rule decides',
    examples: ["'cart.test.ts#adds'", 'src/legacy --profile smoke'],
    define: (command) =>
      command.argument('<selector>', 'the tests to explain').option('--json', 'print JSON'),
    takes: allBut(...NEEDS_RESULTS, 'TESTFILTER_SCAN'),
    selects: 'flag',
    load: () => import('./explain/command.js'),
  },
  check: {
    description: 'find stale, expired, duplicate, contradictory and needless rules',
    examples: ['', '--fix'],
    define: (command) =>
      command
        .option('--fix', 'remove the stale rules from their files')
        .option('--json', 'print JSON'),
    takes: ['TESTFILTER_NOT_FILE', ...FINDS_RULES],
    load: () => import('./check/command.js'),
  },
  baseline: {
    description: 'run the tests, and write the rules that make them pass',
    examples: ['', 'known-issues.yaml --as failing', '--from reports/'],
    define: (command) =>
      command
        .argument('[file]', 'the rule file to add to (default: known-issues.txt in the root)')
        .addOption(
          new Option('--as <effect>', 'skip what fails, or expect it to fail')
            .choices(['exclude', 'failing'])
            .default('exclude'),
        )
        .option('--when <condition>', 'give each new rule this condition too')
        .option('--from <report>', FROM, collectValues)
        .option('--no-verify', 'do not run the files that get rules again')
        .option('--json', 'print JSON'),
    takes: allBut('TESTFILTER_EXCLUDED'),
    selects: 'flag',
    load: () => import('./baseline/command.js'),
  },
  prune: {
    description: 'take out the rules whose tests have been mended',
    examples: ['', '--dry-run --strict', '--from reports/'],
    define: (command) =>
      command
        .option('--dry-run', 'change nothing; with --strict, exit with 1 if a rule could go')
        .option('--from <report>', FROM, collectValues)
        .option(
          '--time-limit <seconds>',
          'after this long, take a run of the tests to hang',
          seconds,
        )
        .option('--json', 'print JSON'),
    takes: ['TESTFILTER_NOT_FILE', 'TESTFILTER_HANG_AFTER', 'TESTFILTER_STRICT', ...FINDS_RULES],
    load: () => import('./prune/command.js'),
  },
  report: {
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
          collectValues,
        )
        .option('--strict', 'fail on stale and expired rules, and on silenced or vanished tests')
        .option('--html <file>', 'write a page')
        .option('--durations <file>', "write each file's duration, to balance shards by")
        .addOption(new Option('--markdown', 'print Markdown').conflicts('json'))
        .option('--json', 'print JSON'),
    load: () => import('./report/command.js'),
  },
  bisect: {
    description: 'find the test that breaks another, or that another needs',
    examples: ['', "'cart.test.ts > Cart > adds'", '--order random:42'],
    define: (command) =>
      command
        .argument('[selector]', "one test (default: the run's first failure)")
        .option('--json', 'print JSON'),
    takes: VARIABLES,
    selects: 'flag',
    load: () => import('./bisect/command.js'),
  },
  init: {
    description: "write a .testfilterrc, and add the line to the runner's config",
    examples: ['', '--runner jest --no-edit'],
    define: (command) =>
      command.option('--no-edit', "print the line, and leave the runner's config as it is"),
    takes: [],
    load: () => import('./init/command.js'),
  },
}

function allBut(...others: Variable[]): Variable[] {
  return VARIABLES.filter((variable) => !others.includes(variable))
}

function seconds(text: string): number {
  const value = Number(text)
  if (value > 0 && value <= 1e6) return value
  throw new InvalidArgumentError('It must be a number of seconds, above 0 and up to 1000000.')
}
